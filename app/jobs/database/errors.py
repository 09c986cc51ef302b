"""The ways in which using the database fails."""


class DatabaseUnavailableError(Exception):
    """The database is unreachable, or cannot write. This may pass."""

    in_doubt = False  # set by `ask` if a commit had been sent, which may have taken effect


class DatabaseUnusableError(Exception):
    """This process must not use the database. Waiting will not help."""
