"""Lines of text and rows of numbers, which know their place in the file."""

import re
from typing import Any, NamedTuple

from app.schema.faults import InvalidProblem, quote

Json = dict[str, Any]

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?0*\d{1,2})?")
_WHOLE_NUMBERS = re.compile(r"(?:[0-9]{1,15}\b\s*)++")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)")  # no comment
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

    def count_of(self, things: str, column: int = 0) -> int:
        count = self.numbers[column]
        if not isinstance(count, int) or count < 1:
            raise self.fault(f"Expected a number of {things}, not {count}.")
        return count


class Line(NamedTuple):
    number: int
    text: str

    def fault(self, detail: str) -> InvalidProblem:
        return _fault(self.number, detail)

    def row(self) -> Row:
        words = self.text.split()
        if _WHOLE_NUMBERS.fullmatch(self.text):  # several times faster, on a matrix
            return Row(self.number, list(map(int, words)))
        return Row(self.number, list(map(self._read_number, words)))

    def _read_number(self, word: str) -> float:
        plain = word.strip('"').replace("\N{MINUS SIGN}", "-")  # as spreadsheets may export it
        if not _NUMBER.fullmatch(plain):
            advice = (
                "Separate numbers by spaces, and write decimals with a point."
                if "," in word
                else "A comment starts with `#`."
            )
            raise self.fault(f"{quote(word)} is not a number. {advice}")
        number = float(plain)
        return int(number) if number.is_integer() else number


def read_lines(text: str) -> list[Line]:
    """Those that hold more than a comment, which starts with `#`."""
    # A semicolon separates. A comma does not: it may be a decimal point or a mark of thousands.
    written = text.rstrip().rstrip(_END_OF_FILE).replace(";", " ").splitlines()
    for at, line in enumerate(written if "#" in text else (), start=1):
        if failed := _SPREADSHEET_ERROR.match(line, max(line.find("#"), 0)):
            raise _fault(at, f"{quote(failed[0])} is a spreadsheet's error, not a number.")
    lines = (Line(at, line.partition("#")[0].strip()) for at, line in enumerate(written, start=1))
    return [line for line in lines if line.text]


def point_of(row: Row) -> Json:
    """The location of a row that begins with `id x y`."""
    return {"x": row.numbers[1], "y": row.numbers[2]}


def amount_of_pair(pickup: Row, delivery: Row, columns: str) -> float:
    """The `demand` of two rows that begin with their ids, if they agree on it."""
    column = columns.split().index("demand")
    amount, unloaded = (row.expect(columns)[column] for row in (pickup, delivery))
    if abs(unloaded) != amount:
        raise delivery.fault(
            f"Node {delivery.numbers[0]} has the demand {unloaded}, "
            f"but its pickup, node {pickup.numbers[0]}, has {amount}."
        )
    return amount


def matrix_of(rows: list[Row]) -> list[list[float]]:
    for row in rows:
        if len(row.numbers) != len(rows):
            raise row.fault(f"Expected a row of {len(rows)} travel times, not {len(row.numbers)}.")
    return [row.numbers for row in rows]


def _fault(line: int, detail: str) -> InvalidProblem:
    return InvalidProblem.at((), f"Line {line}: {detail}")
