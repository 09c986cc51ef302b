"""A sheet as its file has it: rows of cells, with no meaning yet."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from app.schema.faults import printable

Cell = str | float | datetime | date | time | timedelta
"""An empty one is ""."""

MAX_COLUMNS = 500
HEAD_ROWS = 50  # among which the header is
UNCALCULATED = "#FORMULA!"
"""Stands for a formula that was saved without its result."""

_PADDING = " \t\r\n\0\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\u3000\u200b\u200e\u200f\ufeff"
# How exports keep a spreadsheet program from taking text for a number or a formula
_GUARDED = re.compile(r"""="([^"]*)"|'([-+=@0].*)""", re.DOTALL)


class UnreadableError(Exception):
    """A fault of a whole file."""


@dataclass(slots=True)
class Sheet:
    file: str
    rows: list[list[Cell]]
    tab: str | None = None
    separator: str | None = None
    doubts: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return printable(self.file if self.tab is None else f"{self.file}, sheet '{self.tab}'")


def cleaned(cell: Cell) -> Cell:
    if type(cell) is not str:
        return str(cell).upper() if type(cell) is bool else cell
    text = cell.strip(_PADDING)
    if text[:1] in "='" and (guarded := _GUARDED.fullmatch(text)):
        return guarded[2] or guarded[1]
    return text


def text_of(cell: Cell) -> str:
    """Much as a spreadsheet program shows it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, int | float):
        return f"{cell:.0f}" if 1e15 <= abs(cell) < 1e30 else f"{cell:.15g}"
    if isinstance(cell, timedelta):
        return clock_text(cell)
    text = str(cell)
    return text.removesuffix(":00") if isinstance(cell, datetime | time) else text


def clock_text(span: timedelta) -> str:
    minutes, seconds = divmod(round(span.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def check_size(cells: int, most: int) -> None:
    if cells > most:
        raise UnreadableError(
            f"It spans more than {most} cells. Delete the rows, columns and sheets that are not "
            "needed, and any stray cell far from the table."
        )
