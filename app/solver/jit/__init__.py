"""How code gets through numba. No other package touches numba's internals."""
