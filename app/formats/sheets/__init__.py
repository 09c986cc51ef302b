"""Spreadsheets: orders and vehicles in, plans out.

`reading` takes an import through `files`, `headers`, `tables`, `values` and `problem`.
"""
