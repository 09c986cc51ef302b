"""Figures, tables and plots, and their places in the docs."""
