"""Tourwright's VROOM adapter beside VROOM itself."""
