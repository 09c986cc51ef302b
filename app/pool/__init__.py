"""Warm solver processes, and the work that jobs and synchronous requests send to them."""
