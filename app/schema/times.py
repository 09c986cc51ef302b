"""The spellings of a time: a number, a timestamp, or a clock time on the problem's `date`."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from email.utils import parsedate_to_datetime
from typing import Annotated, NamedTuple
from zoneinfo import ZoneInfo

from pydantic import WithJsonSchema

from app.schema.effort import Effort, read_with_effort
from app.schema.faults import quote
from app.schema.limits import MAX_NUMBER, MAX_SPELLED_TIMES, MAX_TEXT
from app.schema.values import NUMBER_SCHEMA, read_by, read_number
from app.schema.zones import clock_change, read_zone

_LATEST_HOUR = 47  # as in timetables, 26:00 is 02:00 on the next day
# Python takes "08.30" for 0.3 s past eight.
_POINT_FOR_COLON = re.compile(r"[T ]\d\d(:\d\d)?\.\d*[1-9]")
_END_OF_DAY = re.compile(r"[T ]24:00(:00(\.0+)?)?(?=$|[Z+-])")
_CLOCK_TIME = re.compile(
    r"T?(\d\d?)(?=:| ?[AP])(?::([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?)?"
    r"(?: ?([AP])\.?M\.?)?(?: ?(Z|[+-]\d\d(?::?\d\d)?))?"
)
_NAMED_ZONE = re.compile(r"\[!?([^\]=]+)\](?:\[u-ca=\w+\])?$| ([A-Za-z]+/[\w/+-]+)$")
# As in "08:00 +0100 CET" and "08:00 GMT+1"
_LOOSE_OFFSET = re.compile(r" ?(?:UTC|GMT| )([+-])(\d\d?):?(\d\d)?(?: \(?[A-Z]{3,5}\)?)?$")
_IN_UTC = re.compile(r"Z? ?(UTC|GMT)$")
_INTERNET_DATE = re.compile(r"([A-Z]{3}, )?\d\d? [A-Z]{3} \d{4} [\d:]{5,8} (GMT|UTC|[+-]\d{4})")


class ClockTime(NamedTuple):
    on_the_clock: timedelta  # since midnight, as the clock shows it
    offset: tzinfo | None


Time = float | datetime | ClockTime


def read_time(value: object, effort: Effort) -> Time:
    if (type(value) is float or type(value) is int) and -MAX_NUMBER <= value <= MAX_NUMBER:
        return float(value)
    if type(value) is not str or len(value) > MAX_TEXT:
        return _read_number(value)
    # Numbers and ISO 8601 come first: there may be a million, and the rest take ten times as long.
    text = value.strip().upper()
    try:
        # Without a time of day it is a bare date, which could mean either end of that day.
        if "T" not in text and " " not in text:
            return _read_number(float(text))
        if "." not in text or not _POINT_FOR_COLON.search(text):
            return datetime.fromisoformat(text)
    except ValueError:
        pass
    if value not in effort.known_times:
        if len(effort.known_times) >= effort.spelled_times:
            raise ValueError(
                f"More than {MAX_SPELLED_TIMES} different times are not in the plain form. "
                "Write each as a number, or as in '2026-03-02T08:00:00+01:00'."
            )
        effort.known_times[value] = _read_spelled(value)
    time: Time = effort.known_times[value]
    return time


def _read_number(value: object) -> float:
    try:
        return read_number(value)
    except ValueError:
        if isinstance(value, int | float) and 100 * MAX_NUMBER < value < 1e19:
            raise ValueError(
                "This looks like epoch microseconds or nanoseconds. Send seconds."
            ) from None
        raise


def _read_spelled(value: str) -> Time:
    text = " ".join(value.split())
    if named := _NAMED_ZONE.search(text):
        zone = ZoneInfo(read_zone(named[1] or named[2]))
        if stamp := _read_timestamp(text[: named.start()].strip().upper()):
            return _in_zone(stamp, zone)
    elif time := _read_clock_time(text.upper()) or _read_timestamp(text.upper()):
        return time
    try:
        number = float(text)
    except ValueError:
        is_abbreviated = re.search(r":\d\d [A-Z]{3,5}$", text)
        raise ValueError(
            "Expected a number, an ISO 8601 timestamp such as '2026-03-02T08:00:00+01:00' or a "
            f"clock time such as '08:00', not {quote(value)}."
            + " A zone's abbreviation can mean several; write its offset."
            * bool(is_abbreviated)
        ) from None
    return _read_number(number)


def _read_clock_time(text: str) -> ClockTime | None:
    if not (match := _CLOCK_TIME.fullmatch(_with_plain_offset(text))):
        return None
    hours, half, offset = int(match[1]), match[4], match[5]
    if not (1 <= hours <= 12 if half else hours <= _LATEST_HOUR):
        return None
    if half:
        hours = hours % 12 + 12 * (half == "P")
    shown = timedelta(hours=hours, minutes=int(match[2] or 0), seconds=float(match[3] or 0))
    with suppress(ValueError):
        return ClockTime(shown, datetime.fromisoformat(f"2000-01-01T00:00{offset or ''}").tzinfo)
    return None


def _read_timestamp(text: str) -> datetime | None:
    with suppress(ValueError, OverflowError):
        if _INTERNET_DATE.fullmatch(text):
            stamp = parsedate_to_datetime(text)
            return stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)  # "-0000"
        text, days = _END_OF_DAY.subn("T00:00", _with_plain_offset(text))
        if ("T" in text or " " in text) and not _POINT_FOR_COLON.search(text):
            return datetime.fromisoformat(text) + timedelta(days)
    return None


def _with_plain_offset(text: str) -> str:
    if loose := _LOOSE_OFFSET.search(text):
        return f"{text[: loose.start()]}{loose[1]}{loose[2]:0>2}:{loose[3] or '00'}"
    return _IN_UTC.sub("Z", text)


def _in_zone(stamp: datetime, zone: ZoneInfo) -> datetime:
    """As in RFC 9557: an offset must be the zone's, but for that of UTC."""
    if stamp.tzinfo is None:
        if doubt := clock_change(stamp, zone):
            raise ValueError(doubt)
        return stamp.replace(tzinfo=zone)
    try:
        local = stamp.astimezone(zone)
    except OverflowError:
        return stamp
    if stamp.utcoffset() and stamp.utcoffset() != local.utcoffset():
        raise ValueError(
            f"The offset of {stamp.isoformat()} is not that of {zone.key}, {local:%z} at that time."
        )
    return local


def read_date(value: object) -> date:
    with suppress(ValueError):
        day = (
            date.fromisoformat(value.strip().replace("/", "-")) if isinstance(value, str) else None
        )
        if day and date.min.year < day.year < date.max.year:
            return day
    raise ValueError(
        f"Expected a date as year-month-day, such as '2026-03-02', not {quote(value)}."
    )


TIME_SCHEMAS = [
    NUMBER_SCHEMA,
    {"type": "string", "format": "date-time"},
    {"type": "string", "description": "A timestamp without an offset, or a clock time: `09:00`"},
]
Moment = Annotated[Time, read_with_effort(read_time), WithJsonSchema({"anyOf": TIME_SCHEMAS})]
Date = Annotated[date, read_by(read_date), WithJsonSchema({"type": "string", "format": "date"})]
