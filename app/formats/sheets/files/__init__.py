"""A file's bytes as sheets of cells."""
