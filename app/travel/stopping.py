"""Travel can take long to measure, so its sources look up now and then."""


class StoppedError(Exception):
    """The caller asked to stop. The message says what was left undone."""
