"""Who runs when, and on which thread."""
