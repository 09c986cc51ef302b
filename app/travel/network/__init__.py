"""A road network that comes with the request."""
