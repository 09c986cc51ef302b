"""The service under load, on loopback and on both databases."""
