"""Spreadsheets: orders and vehicles in, plans out."""
