"""When a tour's work starts, found as the solution of a system of least gaps between steps.

Raising times until every gap and window is kept reaches the earliest valid timetable, if there
is one. The same on a mirrored clock gives the latest.
"""

from math import inf

from benchmarks.checker.costs import tour_costs
from benchmarks.checker.rules import Windows, next_opening
from benchmarks.checker.tour import Tour

Gap = tuple[int, int, float]  # the second step starts at least this long after the first
_ROUNDING = 1e-9


def best_timetable(tour: Tour, objective: str) -> list[float]:
    """The start of each step, for the earliest finish and then the latest departure.

    Where time on duty has a price, the cheapest comes first, so each step is also held to each
    later window. It is valid if any timetable is. If none is, no pickup is put off for a ride.
    """
    windows, rates = [step.windows for step in tour.steps], tour.vehicle.rates
    timetables = [_soonest_timetable(tour, windows)]
    is_priced = objective == "duration" or rates.get("duration") or rates["overtime"]
    for index, spans in enumerate(windows if is_priced and objective != "makespan" else []):
        for later in range(1, len(spans)):
            held = [*windows[:index], spans[later:], *windows[index + 1 :]]
            timetables.append(_soonest_timetable(tour, held))

    def rank(starts: list[float]) -> tuple[float, ...]:
        excesses = [excess for broken in tour.violations(starts) for excess in broken.values()]
        figures = sum(excesses), sum(tour_costs(tour, objective, starts).values()), starts[-1]
        return len(excesses), *(round(figure, 6) for figure in figures)

    return min(timetables, key=rank) if len(timetables) > 1 else timetables[0]


def _soonest_timetable(tour: Tour, windows: list[Windows]) -> list[float]:
    driving, limits = _driving_gaps(tour), _limit_gaps(tour)
    gaps = driving + limits
    earliest = _earliest(windows, gaps)
    if earliest is None:
        gaps = driving
        earliest = _earliest(windows, gaps, may_be_late=True)
        assert earliest is not None
        windows = [
            spans if next_opening(spans, start) is not None else [(start, start)]
            for spans, start in zip(windows, earliest, strict=True)
        ]
    windows[-1] = [(-inf, earliest[-1])]
    mirrored = _earliest(
        [[(-closes, -opens) for opens, closes in reversed(spans)] for spans in windows],
        [(second, first, gap) for first, second, gap in reversed(gaps)],
    )
    assert mirrored is not None
    return [-time for time in mirrored]


def _driving_gaps(tour: Tour) -> list[Gap]:
    """A break may interrupt a leg anywhere, so it only adds its length to the leg."""
    gaps: list[Gap] = []
    last_place, busy = 0, 0.0
    for index, step in enumerate(tour.steps[1:], 1):
        if last_place != index - 1 or step.type == "break":
            gaps.append((index - 1, index, tour.steps[index - 1].work))
        if step.type == "break":
            busy += step.work
        else:
            gaps.append((last_place, index, busy + step.leg.time))
            last_place, busy = index, step.work
    return gaps


def _limit_gaps(tour: Tour) -> list[Gap]:
    """A longest gap forwards is a negative least gap backwards."""
    gaps = [(last, first, -limit - tour.steps[first].work) for first, last, limit in tour.rides()]
    if "duration" in tour.vehicle.limits:
        gaps.append((len(tour.steps) - 1, 0, -tour.vehicle.limits["duration"]))
    return gaps


def _earliest(
    windows: list[Windows], gaps: list[Gap], *, may_be_late: bool = False
) -> list[float] | None:
    times = [spans[0][0] for spans in windows]
    # Between two moves to a later window, Bellman and Ford's bound on the rounds holds.
    window_moves = sum(map(len, windows)) - len(windows)
    for _ in range((len(windows) + 1) * (window_moves + 1)):
        settled = True
        for first, second, gap in gaps:
            ready = times[first] + gap
            if ready > times[second] + _ROUNDING:
                start = next_opening(windows[second], ready)
                if start is None and not may_be_late:
                    return None
                times[second] = ready if start is None else start
                settled = False
        if settled:
            return times
    return None
