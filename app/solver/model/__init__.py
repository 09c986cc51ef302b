"""The problem, in plain Python and as the arrays that kernels read."""
