"""Dates, and which of their numbers is the day."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from app.formats.sheets.files.grid import Cell, text_of
from app.formats.sheets.values.numbers import normal
from app.schema.faults import quote

EXCEL_EPOCH = datetime(1899, 12, 30)
SERIAL_DAYS = range(36_526, 73_051)  # Excel's numbers for the years 2000 to 2099

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_DAY, _NAME = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?", r"(?P<name>[a-z]{3,9})\.?"
_END = r"(?![\d:])"
_IN_NUMBERS = re.compile(rf"{_WEEKDAY}(\d\d?)([/.-]) ?(\d\d?)\2 ?(\d{{4}}|(?<!-)\d\d){_END}", re.I)
_CERTAIN = [
    re.compile(_WEEKDAY + form + _END, re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})[/.-](?P<month>\d\d?)[/.-](?P<day>\d\d?)",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"{_DAY}[ -]{_NAME},?[ -](?P<year>\d{{4}}|\d\d)",
        rf"{_NAME} {_DAY},? (?P<year>\d{{4}})",
    )
]


class Dates:
    """Reads those of one sheet. 03/04/2027 is settled by its other dates, or by a known day."""

    def __init__(self, cells: Iterable[Cell], known: date | None, is_day_first: bool) -> None:
        written = (_IN_NUMBERS.match(cell) for cell in set(cells) if isinstance(cell, str))
        readings = [_readings(match) for match in written if match]
        shown = {first for each in readings if len(each) == 1 for first in each}
        named = {first for each in readings for first, day in each.items() if day == known}
        orders = shown or ({True} if is_day_first else named)
        self._is_day_first = orders.pop() if len(orders) == 1 else None

    def split(self, text: str) -> tuple[date | None, str]:
        """The date at its beginning, if there is one, and the rest."""
        if match := _IN_NUMBERS.match(text):
            return self._choose(match), text[match.end() :]
        for pattern in _CERTAIN:
            if match := pattern.match(text):
                parts = match.groupdict()
                month = _month(parts["name"]) if "name" in parts else int(parts["month"])
                if not (day := _date(parts["year"], month, int(parts["day"]))):
                    raise ValueError(f"There is no such date as {quote(match[0])}.")
                return day, text[match.end() :]
        return None, text

    def read(self, cell: Cell) -> date:
        if isinstance(cell, date):
            return cell.date() if isinstance(cell, datetime) else cell
        text = normal(text_of(cell))
        if (serial := re.fullmatch(r"(\d{5})([.,]\d*)?", text)) and int(serial[1]) in SERIAL_DAYS:
            return EXCEL_EPOCH.date() + timedelta(int(serial[1]))
        if day := self.split(text)[0]:
            return day
        raise ValueError(f"Expected a date such as 2027-03-02, not {quote(text)}.")

    def _choose(self, match: re.Match[str]) -> date:
        readings = _readings(match)
        if not readings:
            raise ValueError(f"There is no such date as {quote(match[0])}.")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        if self._is_day_first is None:
            raise ValueError(
                f"{quote(match[0])} could be {readings[True]} or {readings[False]}. "
                "Write it in that form, or give the day as `date`."
            )
        return readings[self._is_day_first]


def _readings(match: re.Match[str]) -> dict[bool, date]:
    """By whether the day is first. Nobody puts the month first between points."""
    first, second = int(match[1]), int(match[3])
    readings = {True: _date(match[4], second, first)}
    if match[2] != ".":
        readings[False] = _date(match[4], first, second)
    return {is_day_first: day for is_day_first, day in readings.items() if day}


def _month(name: str) -> int:
    months = enumerate(_MONTHS.split(), start=1)
    return next((number for number, month in months if month.startswith(name.lower())), 0)


def _date(year: str, month: int, day: int) -> date | None:
    with suppress(ValueError):
        return date(int(year) + 2000 * (len(year) == 2), month, day)
    return None
