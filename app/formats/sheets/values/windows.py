"""A table's time windows, and what they need of the problem's `date` and `timezone`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache

from app.formats.sheets.files.grid import Cell, text_of
from app.formats.sheets.tables.table import Field, Table
from app.formats.sheets.values.dates import Dates
from app.formats.sheets.values.times import Time, read_moment, spelled
from app.schema.faults import quote
from app.schema.limits import MAX_WINDOWS
from app.schema.times import ClockTime

Window = list[str | None]
_Ends = tuple[Time | date | None, Time | date | None]

_HALF_DAY, _DAY = timedelta(hours=12), timedelta(days=1)
_MIDNIGHT = ClockTime(timedelta(), None)
_NIGHT_ENDS = timedelta(hours=6)
_BETWEEN_WINDOWS = re.compile(r"\s*(?:[,;&\n]|\band\b)\s*")
_DASHES = "\N{EN DASH}\N{EM DASH}"
_BETWEEN_ENDS = [
    re.compile(rf"\s+(?:-|to|bis)\s+|\s*[{_DASHES}]\s*"),
    re.compile("-"),
    re.compile("/"),
]
_ONE_END = re.compile(r"(?i)(?:(after|from|ab)|before|by|until|bis) (.+)")
_HALF = re.compile(r"(?i)[ap]\.?m\.?$")


@dataclass(slots=True)
class TimesSeen:
    has_clock_times: bool = False
    has_local_times: bool = False
    has_offsets: bool = False
    days: set[date] = field(default_factory=set)

    def note(self, moment: Time) -> None:
        if isinstance(moment, datetime):
            self.days.add(moment.date())
        else:
            self.has_clock_times = True
        if moment.tzinfo if isinstance(moment, datetime) else moment.offset:
            self.has_offsets = True
        else:
            self.has_local_times = True


class Windows:
    """Reads those of one table."""

    def __init__(self, table: Table, known_day: date | None, seen: TimesSeen) -> None:
        self._table, self._seen = table, seen
        dated = re.compile(r"date|(.*_)?(from|to|windows)(_\d)?")
        cells = (cell for each in table.fields if dated.fullmatch(each.key) for cell in each.cells)
        self.dates = Dates(cells, known_day, table.layout.is_day_first)

    def read(self, prefix: str, services: Sequence[float | None] = ()) -> list[list[Window]]:
        """Each row's. With `services`, the sheet's windows bound the end of the service."""
        table = self._table
        windows: list[list[Window]] = [[] for _ in table.numbers]
        settle = cache(self._settle)
        for column, rows in self._ends(prefix):
            for index, listed in enumerate(rows):
                for ends in listed or ():
                    try:
                        window, doubt = settle(ends, services[index] if services else None)
                    except (ValueError, OverflowError) as error:
                        table.fault(index, column, str(error))
                        continue
                    windows[index].append(window)
                    if doubt:
                        table.warn(index, column, doubt)
        return windows

    def _ends(self, prefix: str) -> list[tuple[Field | None, Sequence[list[_Ends] | None]]]:
        table = self._table
        found: list[tuple[Field | None, Sequence[list[_Ends] | None]]] = []
        for suffix in ("", "_2", "_3"):
            opens, closes = (table.field(f"{prefix}{end}{suffix}") for end in ("from", "to"))
            if opens or closes:
                pairs = zip(self._moments(opens), self._moments(closes), strict=True)
                rows = [None if ends == (None, None) else [ends] for ends in pairs]
                found.append((closes or opens, rows))
        if listed := table.field(f"{prefix}windows"):
            found.append((listed, table.read(listed, lambda cell: self._listed(cell, listed.unit))))
        return found

    def _moments(self, column: Field | None) -> list[Time | date | None]:
        unit = column.unit if column else None
        return self._table.read(column, lambda cell: read_moment(cell, unit, self.dates))

    def _listed(self, cell: Cell, unit: str | None) -> list[_Ends]:
        texts = filter(None, _BETWEEN_WINDOWS.split(text_of(cell), maxsplit=MAX_WINDOWS))
        return [self._range(text, unit) for text in texts]

    def _range(self, text: str, unit: str | None) -> _Ends:
        if one := _ONE_END.fullmatch(text):
            moment = read_moment(one[2], unit, self.dates)
            return (moment, None) if one[1] else (None, moment)
        halves = next((h for dash in _BETWEEN_ENDS if len(h := dash.split(text)) == 2), None)
        if halves is None:
            raise ValueError(f"Expected a window such as 09:00-12:00, not {quote(text)}.")
        first, last = (half.strip() for half in halves)
        closes = read_moment(last, unit, self.dates) if last else None
        if (half := _HALF.search(last)) and re.fullmatch(r"(0?[1-9]|1[0-2])(:\d\d)?", first):
            # 1-3pm begins in the afternoon, and 9-3pm in the morning.
            opens = read_moment(f"{first} {half[0]}", unit, self.dates)
            if (
                isinstance(opens, ClockTime)
                and isinstance(closes, ClockTime)
                and _is_before(closes, opens)
            ):
                opens = opens._replace(on_the_clock=(opens.on_the_clock + _HALF_DAY) % _DAY)
            return opens, closes
        return read_moment(first, unit, self.dates) if first else None, closes

    def _settle(self, ends: _Ends, service: float | None) -> tuple[Window, str | None]:
        opens, closes = _with_times(*ends)
        doubt = None
        if closes == _MIDNIGHT and opens in (None, _MIDNIGHT):
            raise ValueError(
                "00:00 could be either end of the day. Write 24:00, or leave it empty."
            )
        if isinstance(opens, datetime) and isinstance(closes, ClockTime):
            opens_at = opens - opens.replace(hour=0, minute=0, second=0)
            doubt = _overnight(opens_at, closes.on_the_clock)
            midnight = datetime.combine(opens.date(), time(), closes.offset or opens.tzinfo)
            closes = midnight + closes.on_the_clock + _DAY * (closes.on_the_clock < opens_at)
        elif isinstance(opens, ClockTime) and isinstance(closes, ClockTime):
            doubt = _overnight(opens.on_the_clock, closes.on_the_clock)
            if closes.on_the_clock < opens.on_the_clock:
                closes = closes._replace(on_the_clock=closes.on_the_clock + _DAY)
        if _is_before(closes, opens):
            raise ValueError("The window ends before it begins.")
        if service and closes is not None:
            closes = _earlier(closes, timedelta(seconds=service))
            if _is_before(closes, opens) or _is_before(closes, _MIDNIGHT):
                raise ValueError(
                    f"At {self._table.layout.name} the service must end within the window, "
                    "and this one is too short for it."
                )
        for moment in (opens, closes):
            if moment is not None:
                self._seen.note(moment)
        return [None if moment is None else spelled(moment) for moment in (opens, closes)], doubt


def _with_times(
    opens: Time | date | None, closes: Time | date | None
) -> tuple[Time | None, Time | None]:
    """A workbook gives a timestamp at midnight as a bare date."""
    if isinstance(closes, date) and not isinstance(closes, datetime):
        if not (isinstance(opens, datetime) and opens.date() < closes):
            raise ValueError(f"{closes} could mean either end of that day. Add the time.")
        closes = datetime.combine(closes, time())
    if isinstance(opens, date) and not isinstance(opens, datetime):
        opens = datetime.combine(opens, time())
    return opens, closes


def _overnight(opens: timedelta, closes: timedelta) -> str | None:
    """What to say of a window whose clock times put it in the night, if they do."""
    if opens <= closes <= _NIGHT_ENDS:
        return "It is read as early in the morning. For the afternoon, count from 13:00."
    if closes >= opens or not closes:
        return None
    if closes + _HALF_DAY > opens and opens < timedelta(hours=13):
        afternoon, night = (spelled(ClockTime(closes + later, None)) for later in (_HALF_DAY, _DAY))
        raise ValueError(
            f"The window ends before it begins. For the afternoon write {afternoon}, "
            f"and for the next morning {night}."
        )
    return "The window ends before it begins, so it is read as running past midnight."


def _earlier(moment: Time, by: timedelta) -> Time:
    if isinstance(moment, datetime):
        return moment - by
    return moment._replace(on_the_clock=moment.on_the_clock - by)


def _is_before(one: Time | None, other: Time | None) -> bool:
    """Where that is certain. The schema compares the rest, with the problem's day and zone."""
    if isinstance(one, ClockTime) and isinstance(other, ClockTime):
        return one.on_the_clock < other.on_the_clock
    if isinstance(one, datetime) and isinstance(other, datetime):
        return bool(one.tzinfo) == bool(other.tzinfo) and one < other
    return False
