"""Time zones: their names, and the changes of their clocks."""

import re
from datetime import datetime
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator
from tzlocal.windows_tz import win_tz

from app.schema.faults import quote
from app.schema.values import Name

_OFFSET = re.compile(r"\(?(UTC|GMT)? ?[+\N{MINUS SIGN}-] ?\d", re.IGNORECASE)
_LAST_MOMENT = datetime.max.time().replace(fold=1)
_SLIP = 0.9  # how alike two names must be, for one to be the other mistyped


@lru_cache(maxsize=2**10)
def read_zone(name: str) -> str:
    """The IANA name, from any letter case."""
    try:
        return ZoneInfo(_names().get(_folded(name), name)).key
    except (KeyError, ValueError, OSError):
        raise ValueError(f"{quote(name)} is not an IANA time zone. {_advice(name)}") from None


def _advice(name: str) -> str:
    """Names only a zone that is surely meant, since a near miss shows another time."""
    if _OFFSET.match(name.strip()):
        return (
            "An offset does not say when the clocks change. Name the place, as 'Area/City', "
            "or write the offset in each time."
        )
    for windows_name, zone in win_tz.items():
        if _folded(windows_name) == _folded(name):
            return f"It is Windows's name for {quote(zone)}."
    places = {folded: zone for folded, zone in _names().items() if re.fullmatch(r"\D+/\D+", zone)}
    meant = [folded for folded in places if folded.rpartition("/")[2] == _folded(name)]
    meant = meant or get_close_matches(_folded(name), places, cutoff=_SLIP)
    if len(meant) == 1:
        return f"Did you mean {quote(places[meant[0]])}?"
    return "Name the place as 'Area/City'."


@cache
def _names() -> dict[str, str]:
    return {_folded(name): name for name in sorted(available_timezones())}


def _folded(name: str) -> str:
    return name.strip().lower().replace(" ", "_")


def clock_change(time: datetime, zone: ZoneInfo) -> str | None:
    """Why a time without an offset does not name one instant, if it does not."""
    if not _changes_on(time.toordinal(), zone):
        return None
    before, after = zone.utcoffset(time), zone.utcoffset(time.replace(fold=1))
    if before is None or after is None or before == after:
        return None
    effect = "is ambiguous" if before > after else "does not exist"
    return f"{time.isoformat()} {effect} in {zone.key}, because the clocks change. Add an offset."


@lru_cache(maxsize=2**10)
def _changes_on(day: int, zone: ZoneInfo) -> bool:
    first = datetime.fromordinal(day)
    return zone.utcoffset(first) != zone.utcoffset(datetime.combine(first, _LAST_MOMENT))


Zone = Annotated[Name, AfterValidator(read_zone)]
