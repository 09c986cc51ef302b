"""What every search answers to: its budget, and the best plan so far."""
