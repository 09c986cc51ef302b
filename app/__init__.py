"""Tourwright: tours for pickups and deliveries with time windows."""
