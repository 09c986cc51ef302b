"""What goes in and out as JSON, and every check that a request must pass."""
