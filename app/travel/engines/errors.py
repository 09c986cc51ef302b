"""The ways in which asking a routing engine ends without an answer."""


class RoutingError(Exception):
    """There is no usable answer. The message is for users, so it never holds the URL."""


class TooBigError(RoutingError):
    """The server may take the same in smaller requests."""
