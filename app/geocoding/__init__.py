"""Finds the coordinates of addresses, with a Nominatim server."""
