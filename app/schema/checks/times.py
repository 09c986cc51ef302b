"""Times have one form, mean one instant each, and windows run forwards."""

from datetime import datetime
from zoneinfo import ZoneInfo

from app.schema.faults import Findings, Path, pointer
from app.schema.problem import Problem


def instant(time: float | datetime, zone: ZoneInfo | None) -> float:
    """A time as a number: timestamps become epoch seconds."""
    if not isinstance(time, datetime):
        return time
    return (time if time.tzinfo else time.replace(tzinfo=zone)).timestamp()


def check_times(problem: Problem) -> Findings:
    zone = ZoneInfo(problem.timezone) if problem.timezone else None
    first: tuple[Path, type] | None = None
    for path, window in problem.windows():
        instants = []
        for end, time in enumerate(window):
            if time is None:
                continue
            first = first or (path, type(time))
            if type(time) is not first[1]:
                yield (
                    (*path, end),
                    "Times must all be numbers or all be timestamps; "
                    f"this one differs from {pointer(first[0])}.",
                )
            elif isinstance(time, datetime) and (doubt := _doubt(time, zone)):
                yield (*path, end), doubt
            else:
                instants.append(instant(time, zone))
        if len(instants) == 2 and instants[0] > instants[1]:
            yield (
                path,
                f"It ends ({_spell(window[1])}) before it begins ({_spell(window[0])}). "
                "If it runs past midnight, put its end on the next day.",
            )


def _spell(time: float | datetime | None) -> str:
    return time.isoformat() if isinstance(time, datetime) else f"{time:.15g}"


def _doubt(time: datetime, zone: ZoneInfo | None) -> str | None:
    """Why a timestamp does not name one instant, if it does not."""
    if time.tzinfo:
        return None
    if zone is None:
        return f"{time.isoformat()} has no offset. Add one, or give the problem a `timezone`."
    before, after = zone.utcoffset(time), zone.utcoffset(time.replace(fold=1))
    if before is None or after is None or before == after:
        return None
    effect = "is ambiguous" if before > after else "does not exist"
    return f"{time.isoformat()} {effect} in {zone.key}, because the clocks change. Add an offset."
