"""What is measured. `catalogue` lists each suite's runs, and the reports.

A report gives the Markdown for named places in the docs.
"""
