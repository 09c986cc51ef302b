"""vroom-express's error codes."""

from enum import IntEnum


class Code(IntEnum):
    INTERNAL = 1
    INPUT = 2
    ROUTING = 3
    TOO_LARGE = 4


class VroomError(Exception):
    def __init__(self, message: str, code: Code = Code.INPUT) -> None:
        super().__init__(message, code)  # both, so that it survives pickling
        self.message = message
        self.code = code

    def __str__(self) -> str:
        return self.message
