"""Measurements of Tourwright and its peers. docs/benchmarks.md has the method."""
