"""What is measured. Each module has `runs(data)` and `report(results, images)`.

A report gives the Markdown for named places in docs/benchmarks.md.
"""
