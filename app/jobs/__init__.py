"""Background jobs: where they are stored, how they are queued, and the processes that solve them."""
