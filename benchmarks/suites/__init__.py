"""What is measured. A module has `runs(data)`, `report(results, images)`, or both.

A report gives the Markdown for named places in docs/benchmarks.md.
"""
