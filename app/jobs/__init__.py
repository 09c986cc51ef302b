"""Durable jobs: their storage, their queue, and the workers that run them."""
