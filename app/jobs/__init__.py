"""Background jobs: their storage, their queue, and the processes that solve them."""
