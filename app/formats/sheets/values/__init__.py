"""The spellings of what a column holds."""
