"""Times have one form, mean one instant each, and windows run forwards."""

from datetime import datetime

from app.schema.calendar import Calendar, Dated
from app.schema.faults import Findings, Path, pointer
from app.schema.problem import Problem
from app.schema.times import ClockTime, Time
from app.schema.windows import Window
from app.schema.zones import clock_change


def check_times(problem: Problem) -> Findings:
    if problem.date and not problem.timezone:
        yield ("date",), "A `date` needs the problem's `timezone`, such as 'Europe/Berlin'."
        return
    calendar = Calendar(problem.date, problem.timezone)
    first_path, first = _first_time(problem)
    are_numbers = isinstance(first, float)
    if problem.date and are_numbers:
        yield (
            ("date",),
            f"A `date` is for clock times such as '09:00', but {pointer(first_path)} is a number.",
        )
        return
    for path, window in problem.windows():
        is_readable = True
        for end, time in enumerate(window):
            if isinstance(time, ClockTime) and not problem.date:
                fault = "A clock time needs the problem's `date` and `timezone`."
            elif time is not None and isinstance(time, float) != are_numbers:
                fault = (
                    "Times must all be numbers or all be timestamps; "
                    f"this one differs from {pointer(first_path)}."
                )
            else:
                continue
            is_readable = False
            yield (*path, end), fault
        if is_readable and (finding := _window_fault(window, calendar)):
            yield (*path, *finding[0]), finding[1]


def _first_time(problem: Problem) -> tuple[Path, Time | None]:
    for path, window in problem.windows():
        for end, time in enumerate(window):
            if time is not None:
                return (*path, end), time
    return (), None


def _window_fault(window: Window, calendar: Calendar) -> tuple[Path, str] | None:
    opens, closes = ends = calendar.dated(window)
    for end, time in enumerate(ends):
        if isinstance(time, datetime) and time.tzinfo is None:
            if calendar.zone is None:
                advice = "Add one, or give the problem a `timezone`."
                return (end,), f"{time.isoformat()} has no offset. {advice}"
            if doubt := clock_change(time, calendar.zone):
                return (end,), doubt
    if opens is not None and closes is not None and calendar.is_before(closes, opens):
        return (
            (),
            f"It ends ({_spell(closes)}) before it begins ({_spell(opens)}). "
            "If it runs past midnight, put its end on the next day.",
        )
    return None


def _spell(time: Dated) -> str:
    return time.isoformat() if isinstance(time, datetime) else f"{time:.15g}"
