"""The ways in which asking OSRM ends without an answer."""


class RoutingError(Exception):
    """OSRM gave no usable answer. The message is for users, so it never holds the URL."""


class TooBigError(RoutingError):
    pass


class NoSegmentError(RoutingError):
    """A server with a snapping radius refuses a whole request for one place outside it."""
