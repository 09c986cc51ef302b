"""Cells that hold a time or a duration."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from app.formats.sheets.files.grid import Cell, clock_text, text_of
from app.formats.sheets.headers.units import SECONDS_PER
from app.formats.sheets.tables.table import Field, Table
from app.formats.sheets.values.dates import EXCEL_EPOCH, SERIAL_DAYS, Dates
from app.formats.sheets.values.numbers import Numbers, normal
from app.schema.calendar import DAY
from app.schema.durations import read_duration
from app.schema.effort import Effort
from app.schema.faults import quote
from app.schema.limits import MAX_TEXT
from app.schema.times import ClockTime, read_time
from app.schema.values import read_quantity

Time = ClockTime | datetime

_LONG_SERVICE = 4 * 3600
_BARE_NUMBER = re.compile(r"\d+([.,]\d+)?([eE][+-]?\d{1,2})?")
# Each usual spelling of a clock time, and the schema's
_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"^(\d\d?) ?(?:h|uhr)$", r"\1:00"),
        (r"^(\d\d?) ?h ?(\d\d)$", r"\1:\2"),
        (r"^(\d\d?)[.:](\d\d) ?(?:h|hrs|uhr)$", r"\1:\2"),
        (r"^(\d\d?)\.(\d\d)(?= ?[ap]\.?m)", r"\1:\2"),
        (r"^(0\d)(\d\d)$", r"\1:\2"),
        (r"^(noon|midday)$", "12:00"),
        (r"^midnight$", "00:00"),
    )
]


def read_moment(cell: Cell, unit: str | None, dates: Dates) -> Time | date:
    """A bare date is for the caller to place."""
    if not isinstance(cell, str | int | float):
        moment = _typed_moment(cell)
    else:
        moment = _written_moment(" ".join(normal(text_of(cell)[:MAX_TEXT]).split()), unit, dates)
    if unit == "UTC" and isinstance(moment, ClockTime):
        return moment._replace(offset=moment.offset or UTC)
    if unit == "UTC" and isinstance(moment, datetime):
        return moment.replace(tzinfo=moment.tzinfo or UTC)
    return moment


def spelled(moment: Time) -> str:
    """As a problem has it."""
    if isinstance(moment, datetime):
        return moment.isoformat()
    offset = time(tzinfo=moment.offset).isoformat()[len("00:00:00") :]
    return clock_text(moment.on_the_clock) + offset


def read_durations(table: Table, field: Field | None) -> list[float | None]:
    """In seconds."""
    if field is None:
        return [None] * len(table.numbers)
    numbers, unit = Numbers(table, field), field.unit or "min"
    field.unit = unit
    spans = table.read(field, lambda cell: _read_span(cell, unit, numbers))
    if field.key.endswith("service"):
        for index, span in enumerate(spans):
            if span and span >= _LONG_SERVICE:
                table.warn(index, field, f"It is read as {span / 3600:.3g} hours. Is that meant?")
    return spans


def _typed_moment(cell: datetime | date | time | timedelta) -> Time | date:
    if isinstance(cell, time | timedelta):
        return _on_the_clock(_seconds(cell))
    if cell.year <= 1900:  # Excel has 24:00 and later on its first days
        whole = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        return _on_the_clock((whole - EXCEL_EPOCH).total_seconds() - DAY)
    return _rounded(cell) if isinstance(cell, datetime) else cell


def _written_moment(text: str, unit: str | None, dates: Dates) -> Time | date:
    if re.fullmatch(r"PT\d+H\d+M[\d.]+S", text):  # how ODS has 24:00 and later
        return _on_the_clock(read_duration(text))
    if unit == "h:mm":
        text = re.sub(r"^(\d\d?)[.,]?(\d\d)$", r"\1:\2", text)
    if _BARE_NUMBER.fullmatch(text) and (unit in SECONDS_PER or not re.fullmatch(r"0\d{3}", text)):
        return _counted_moment(text, unit)
    day, clock = dates.split(text)
    if day and not clock:
        return day
    clock = re.sub(r"^(,? (at )?|T)", "", clock) if day else clock
    for pattern, plain in _RESPELLINGS:
        clock = pattern.sub(plain, clock)
    for spelling in (clock, text):
        with suppress(ValueError, OverflowError):
            moment = read_time(spelling, Effort())
            if isinstance(moment, ClockTime) and day:
                return datetime.combine(day, time(), moment.offset) + moment.on_the_clock
            if not isinstance(moment, float):
                return moment
    raise ValueError(f"Expected a time such as 09:00, not {quote(text)}.")


def _counted_moment(text: str, unit: str | None) -> Time:
    number = float(text.replace(",", "."))
    if unit in SECONDS_PER:
        return _on_the_clock(number * SECONDS_PER[unit])
    if number < 1 and not re.fullmatch(r"0[.,](?!00|25|75)\d\d", text):
        return _on_the_clock(number * DAY)  # a time of day, as a spreadsheet stores it
    if number.is_integer() and 1 < number <= 24:
        return _on_the_clock(number * 3600)
    if number < SERIAL_DAYS.stop and int(number) in SERIAL_DAYS and not number.is_integer():
        return _rounded(EXCEL_EPOCH + timedelta(number))
    raise ValueError(
        f"{quote(text)} could be a clock time, or count hours, minutes or seconds. Write it as "
        "09:30, or put the unit in the header: (hh:mm), (h), (min) or (s)."
    )


def _on_the_clock(seconds: float) -> ClockTime:
    if not 0 <= seconds < 2 * DAY:
        raise ValueError("A clock time must be from 00:00 to 47:59. Add the date to a later one.")
    return ClockTime(timedelta(seconds=round(seconds)), None)


def _rounded(stamp: datetime) -> datetime:
    """A spreadsheet's fractions of a day are seldom whole seconds."""
    return stamp.replace(microsecond=0) + timedelta(seconds=round(stamp.microsecond / 1e6))


def _seconds(cell: time | timedelta) -> float:
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    return 3600 * cell.hour + 60 * cell.minute + cell.second + cell.microsecond / 1e6


def _read_span(cell: Cell, unit: str, numbers: Numbers) -> float:
    if isinstance(cell, time | timedelta):
        return read_quantity(round(_seconds(cell)))
    text = normal(text_of(cell))
    if isinstance(cell, str) and re.search(r"(?i)[:a-df-z]", text):
        if re.fullmatch(r"\d+:\d\d", text):
            text = {"h:mm": f"{text}:00", "m:ss": f"0:{text:0>5}"}.get(unit, text)
        return float(read_duration(re.sub(r"(?<=\d),(?=\d\d?\D)", ".", text)))
    number = numbers.quantity(cell)
    if unit not in SECONDS_PER and number:
        raise ValueError(f"Expected {unit}, or a number with its unit, not {quote(text)}.")
    if unit == "min" and 0 < number < 0.05:
        raise ValueError(
            f"{quote(text)} minutes are hardly any time. If it is a fraction of a day, "
            f"write {number * 1440:.3g}."
        )
    return read_quantity(round(number * SECONDS_PER.get(unit, 0), 6))
