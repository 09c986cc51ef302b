"""Text files of numbers, as the research community's benchmarks are written."""

import re
from typing import Any, NamedTuple

from app.schema.faults import InvalidProblem, quote

Json = dict[str, Any]

# No commas: one may be a separator, a decimal point or a mark of thousands.
_SEPARATOR = re.compile(r"[\s;]+")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")
_END_OF_FILE = "\x1a"  # written by DOS


class Row(NamedTuple):
    line: int
    numbers: list[float]

    def fault(self, detail: str) -> InvalidProblem:
        return _fault(self.line, detail)

    def expect(self, columns: str) -> list[float]:
        """The numbers, if there is one for each word of `columns`."""
        if len(self.numbers) != len(columns.split()):
            raise self.fault(f"Expected `{columns}`, not {len(self.numbers)} number(s).")
        return self.numbers


def read_rows(text: str) -> list[Row]:
    """The lines that hold numbers. `#` starts a comment."""
    rows = []
    for line, written in enumerate(text.rstrip(_END_OF_FILE).splitlines(), start=1):
        if words := [word for word in _SEPARATOR.split(written.partition("#")[0]) if word]:
            rows.append(Row(line, [_read_number(line, word) for word in words]))
    return rows


def _read_number(line: int, word: str) -> float:
    if not _NUMBER.fullmatch(word):
        advice = (
            "Separate numbers by spaces, and write decimals with a point."
            if "," in word
            else "A comment starts with `#`."
        )
        raise _fault(line, f"{quote(word)} is not a number. {advice}")
    number = float(word)
    return int(number) if number.is_integer() else number


def _fault(line: int, detail: str) -> InvalidProblem:
    return InvalidProblem.at((), f"Line {line}: {detail}")
