"""The spellings of a duration. Any that names its units counts as seconds."""

import re
from datetime import timedelta
from typing import Annotated

from pydantic import TypeAdapter

from app.schema.faults import quote
from app.schema.limits import MAX_TEXT
from app.schema.values import by_name, quantity_or_text, read_by, read_quantity

SECONDS_IN = by_name(
    {
        0.001: "MS MILLISECOND MILLISECONDS",
        1: "S SEC SECS SECOND SECONDS",
        60: "M MIN MINS MINUTE MINUTES",
        3600: "H HR HRS HOUR HOURS",
        86400: "D DAY DAYS",
    }
)
_PART = re.compile(r"(\d+(?:\.\d+)?) *([A-Z]+)\.?(?:,? +(?:AND +)?)?")
# Days come first as .NET, Python or PostgreSQL, and Django write them.
_ON_A_CLOCK = re.compile(r"(?:(\d+)(?:\.| DAYS?,? | ))?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_NO_YEARS_OR_MONTHS = re.compile(r"^P(0+Y)?(0+M)?")
_iso = TypeAdapter(timedelta).validator


class Seconds(float):
    """A duration or a rate written with units, which says that the problem counts in seconds."""

    __slots__ = ()


def read_duration(value: object) -> float:
    if not isinstance(value, str) or len(value) > MAX_TEXT:
        return read_quantity(value)
    text = value.strip().upper()
    read = _read_iso if text.startswith("P") else _read_clock if ":" in text else _read_parts
    if (seconds := read(text)) is not None:
        return Seconds(read_quantity(seconds))
    try:
        number = float(text)
    except ValueError:
        raise ValueError(
            "Expected a number, or a duration such as 'PT5M', '5 min' or '00:05:00', "
            f"not {quote(value)}."
        ) from None
    return read_quantity(number)


def _read_iso(text: str) -> float | None:
    if not text.startswith("PT"):
        text = _NO_YEARS_OR_MONTHS.sub("P", text)
        if {"Y", "M"} & set(text.partition("T")[0]):
            raise ValueError("Months and years have no fixed length. Five minutes are 'PT5M'.")
    try:
        span: timedelta = _iso.validate_python(text)
    except ValueError:
        return None
    return span.total_seconds()


def _read_clock(text: str) -> float | None:
    if re.fullmatch(r"\d+:[0-5]\d", text):
        raise ValueError(
            f"{quote(text)} could be hours and minutes, or minutes and seconds. "
            f"Write {quote(f'{text}:00')} or {quote(f'00:{text:0>5}')}."
        )
    if not (match := _ON_A_CLOCK.fullmatch(" ".join(text.split()))):
        return None
    days, hours, minutes, seconds = map(float, match.groups("0"))
    return 86400 * days + 3600 * hours + 60 * minutes + seconds


def _read_parts(text: str) -> float | None:
    """As in "1 h 30 min": each unit once, from the largest to the smallest."""
    text = " ".join(text.split())
    total, position, last = 0.0, 0, float("inf")
    while (part := _PART.match(text, position)) and (unit := SECONDS_IN.get(part[2], last)) < last:
        total, position, last = total + float(part[1]) * unit, part.end(), unit
    return total if 0 < position == len(text) else None


Duration = Annotated[
    float, read_by(read_duration), quantity_or_text("`PT5M`, `5 min` or `00:05:00`")
]
