"""Warnings about values that are allowed, but probably not what was meant."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice

import numpy as np

from app.planning.strays import find_strays
from app.schema.calendar import Calendar
from app.schema.checks.units import check_units, find_milliseconds, why_seconds
from app.schema.durations import Seconds
from app.schema.faults import Path, pointer, quote
from app.schema.problem import Problem
from app.schema.times import ClockTime
from app.solver import Lines
from app.travel.lines import TOWN_SPEED
from app.travel.tables import Travel

_FAST = 25.0  # metres a second; as the crow flies, hardly any van averages that
_TIMES_FASTER = 10  # than normal travel, which no empty road allows
_MINUTE = 60_000  # in milliseconds
_MINUTES_A_DAY = 1440
_MAX_NAMED = 5


def find_doubts(problem: Problem, travel: Travel) -> Iterator[str]:
    if problem.geocoding:
        yield from problem.geocoding.warnings
    if travel.source == "great_circle":  # a router says itself what is off its map
        yield from _stray_places(problem)
        yield from _speeds(problem)
    yield from _milliseconds(problem, travel)
    yield from islice(_other_units(problem), 1)
    yield from islice(_before_the_night(problem), 1)
    yield from _idle_rules(problem)
    for number, period in enumerate(problem.traffic):
        if period.speed_factor and period.speed_factor >= _TIMES_FASTER:
            yield (
                f"/traffic/{number} makes travel {period.speed_factor:g} times as fast. "
                "A `speed_factor` is no speed or percentage: 0.5 is half the normal pace."
            )
            break
    if zone := re.fullmatch(r"Etc/GMT([+-])([1-9]\d?)", problem.timezone or ""):
        side = "behind" if zone[1] == "+" else "ahead of"
        yield f"The zone {quote(problem.timezone)} is {zone[2]} h {side} UTC, despite its sign."


def _idle_rules(problem: Problem) -> Iterator[str]:
    for vehicle in problem.vehicles:
        if vehicle.max_reloads and not vehicle.reloads:
            yield f"Vehicle {quote(vehicle.id)}: `max_reloads` has no effect without `reloads`."
            break
    is_by_load = problem.balance and problem.balance.by == "load"
    if is_by_load and not any(vehicle.capacity for vehicle in problem.vehicles):
        yield "A `balance` by `load` has no effect, since no vehicle has a `capacity` above 0."
    if named := {period.profile for period in problem.traffic if period.profile}:
        named -= {problem.profile_meant(vehicle.profile) for vehicle in problem.vehicles}
        for profile in sorted(named.difference(problem.matrices or ()))[:_MAX_NAMED]:
            yield f"No vehicle has the `profile` {quote(profile)}, so its `traffic` has no effect."


def _stray_places(problem: Problem) -> Iterator[str]:
    located = list(problem.locations())
    named = find_strays([location.key for _, location in located])
    for number, metres, cause in named[:_MAX_NAMED]:
        path, place = located[number]
        yield (
            f"{owner_of(problem, path)}: {pointer(path)} is at lat {place.lat:g}, "
            f"lon {place.lon:g}, {metres / 1000:.0f} km from the other places.{cause}"
        )
    if len(named) > _MAX_NAMED:
        yield f"{len(named) - _MAX_NAMED} more locations are far from the other places."


def _speeds(problem: Problem) -> Iterator[str]:
    speed = problem.speed or TOWN_SPEED
    fastest = max(problem.vehicles, key=lambda vehicle: vehicle.speed_factor)
    if speed >= _FAST:
        yield (
            f"`speed` is in metres a second, so {speed:g} is {3.6 * speed:.0f} km/h. "
            f"For {speed:g} km/h, write {speed / 3.6:.1f}."
        )
    elif speed * fastest.speed_factor >= _FAST:
        yield (
            f"Vehicle {quote(fastest.id)}: A `speed_factor` of {fastest.speed_factor:g} makes it "
            f"travel at {3.6 * speed * fastest.speed_factor:.0f} km/h."
        )


def _milliseconds(problem: Problem, travel: Travel) -> Iterator[str]:
    if not (found := find_milliseconds(problem)):
        return
    for path, detail in check_units(problem):  # only a job that is stored already gets this far
        yield f"{pointer(path)}: {detail}"
        return
    times = ((travel.matrices[each.time.matrix], each.time) for each in travel.profiles.values())
    legs = [
        matrix.max(initial=0.0, where=np.isfinite(matrix)) * time.factor
        for matrix, time in times
        if not isinstance(matrix, Lines)
    ]
    if 0 < (longest := max(legs, default=0.0)) < _MINUTE:
        yield (
            f"{pointer(found[0])} looks like epoch milliseconds, and in that unit the longest "
            f"leg takes {longest / 1000:g} s. Times, durations and travel must have one unit."
        )


def _other_units(problem: Problem) -> Iterator[str]:
    """Figures that make little sense as seconds, where the problem counts in seconds."""
    if not (cause := why_seconds(problem)):
        return
    seconds = f"Times and durations are seconds, since {cause}."
    for path, length in problem.durations():
        if not length or isinstance(length, Seconds):
            continue
        if path[-1] in ("service", "setup", "margin") and length >= _MINUTE and length % 1000 == 0:
            yield f"{pointer(path)} is {length / 3600:.0f} h. Is it in milliseconds? {seconds}"
        if path[-1] in ("after_driving", "after_working") and length <= _MINUTES_A_DAY:
            yield f"{pointer(path)} is {length:g} s. Is it in minutes or hours? {seconds}"
    windows = [window for _, window in problem.windows()]
    ends = [end for window in windows for end in window if isinstance(end, float)]
    shift_ends = [each.shift[1] for each in problem.vehicles if isinstance(each.shift[1], float)]
    if shift_ends and 0 < max(ends) <= _MINUTES_A_DAY:
        yield f"No time is later than {max(ends):g} s. Are they minutes or hours? {seconds}"
    opens = [start for start, _ in windows if isinstance(start, float) and start]
    if opens and all(60 * _MINUTE <= t <= 2880 * _MINUTE and t % _MINUTE == 0 for t in opens):
        days = min(opens) / 86400
        yield f"The first window opens after {days:.0f} days. Are they milliseconds? {seconds}"


def _before_the_night(problem: Problem) -> Iterator[str]:
    """With only a shift from 22:00 to 06:00, "02:00" is still the morning before it."""
    if not problem.date:
        return
    calendar = Calendar(problem.date, problem.timezone)
    shifts = [calendar.dated(vehicle.shift) for vehicle in problem.vehicles]
    if any(opens is None for opens, _ in shifts):
        return
    first = min(calendar.instant(opens) for opens, _ in shifts if opens)
    last = max(calendar.instant(closes) if closes else first for _, closes in shifts)
    for path, window in problem.windows():
        opens, closes = calendar.dated(window)
        if isinstance(window[1], ClockTime) and isinstance(closes, datetime):
            a_day_later = (opens if isinstance(opens, datetime) else closes) + timedelta(days=1)
            if calendar.instant(closes) < first and calendar.instant(a_day_later) <= last:
                yield (
                    f"{owner_of(problem, path)}: {pointer(path)} closes at {closes:%H:%M} on "
                    f"{closes.date()}, before any shift begins. For the night after, "
                    f"write '{closes.hour + 24}:{closes:%M}'."
                )


def owner_of(problem: Problem, path: Path) -> str:
    if path[0] == "orders":
        return f"Order {quote(problem.orders[int(path[1])].id)}"
    if path[0] == "vehicles":
        return f"Vehicle {quote(problem.vehicles[int(path[1])].id)}"
    return f"Vehicle {quote(getattr(problem.live, str(path[1]))[path[2]].vehicle)}"
