"""What came of a replayed day: waits, lateness, distance and changes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from math import ceil, inf
from statistics import fmean, median
from typing import Any, Self

from app.formats.text.rows import Json
from app.planning.clock import tidy
from app.planning.prices import overtime_worked
from app.replay.day import Day
from app.schema.solution import Output

_NOISE = 1e-5  # timestamps are written to the microsecond


class Spread(Output):
    count: int
    mean: float
    median: float
    percentile_90: float
    longest: float

    @classmethod
    def of(cls, spans: Sequence[float]) -> Self | None:
        if not spans:
            return None
        return cls(
            count=len(spans),
            mean=tidy(fmean(spans)),
            median=tidy(median(spans)),
            percentile_90=tidy(sorted(spans)[ceil(0.9 * len(spans)) - 1]),
            longest=tidy(max(spans)),
        )


class Outcome(Output):
    plans: int
    served: int
    unassigned: dict[str, int]
    """By reason."""
    waits: Spread | None
    """From `placed_at` to the start of the order's last stop."""
    lateness: Spread | None
    """Of the late orders, each at its latest stop."""
    violations: int
    distance: float | None
    travel_time: float
    overtime: float | None
    """Null if no vehicle has `overtime`."""
    moved: int
    retimed: int
    solution: dict[str, Any]
    """The last, which holds the whole day."""


class Tally:
    """Keeps what the last plan no longer shows."""

    def __init__(self, day: Day) -> None:
        self.plans = 0
        self._day = day
        self._changes = Counter[str]()
        self._violations: dict[tuple[str | int, int], int] = {}  # by vehicle and place in its tour
        self._last: Json = {}

    def add(self, solution: Json) -> None:
        self.plans += 1
        self._last = solution
        self._changes.update(change["change"] for change in solution.get("changes") or ())
        # A done stop comes back without the violations that it was planned with.
        self._violations = {
            key: self._violations.get(key, 0) if stop.get("done") else len(stop["violations"])
            for tour in solution["tours"]
            for position, stop in enumerate(tour["stops"])
            for key in [(tour["vehicle"], position)]
        }

    def outcome(self) -> Outcome:
        tours = self._last["tours"]
        served = list(self._waits_and_lateness())
        distances = [tour["distance"] for tour in tours]
        reasons = (entry["reason"] for entry in self._last["unassigned"])
        return Outcome(
            plans=self.plans,
            served=len(served),
            unassigned=Counter(reason for reason in reasons if reason != "alternative"),
            waits=Spread.of([wait for wait, _ in served if wait < inf]),
            lateness=Spread.of([late for _, late in served if late > _NOISE]),
            violations=sum(self._violations.values()),
            distance=None if None in distances else tidy(sum(distances)),
            travel_time=tidy(sum(tour["travel_time"] for tour in tours)),
            overtime=self._overtime(),
            moved=self._changes["moved"],
            retimed=self._changes["retimed"],
            solution=self._last,
        )

    def _overtime(self) -> float | None:
        clock, total = self._day.clock, 0.0
        paid = {v.id: v for v in self._day.problem.vehicles if v.overtime}
        for tour in self._last["tours"]:
            if vehicle := paid.get(tour["vehicle"]):
                last = tour["stops"][-1]
                finish = clock.read(_time(last.get("departure", last.get("arrival"))))
                total += overtime_worked(vehicle, clock, finish, tour["duration"])
        return tidy(total) if paid else None

    def _waits_and_lateness(self) -> Iterator[tuple[float, float]]:
        """Of each served order. One that was known beforehand has an infinite wait."""
        clock, problem = self._day.clock, self._day.problem
        starts = {
            (stop["order"], stop["type"]): clock.read(_time(stop["start"]))
            for tour in self._last["tours"]
            for stop in tour["stops"]
            if stop.get("order") is not None
        }
        for order, placed in zip(problem.orders, self._day.placed, strict=True):
            visits = [
                (starts[order.id, kind], clock.read_windows(stop.time_windows))
                for kind, stop in order.stops.items()
                if (order.id, kind) in starts
            ]
            if not visits:
                continue
            wait = visits[-1][0] - placed
            if problem.promised_wait is not None and wait < inf:
                yield wait, wait - problem.promised_wait
            else:
                overruns = (start - windows[-1][1] for start, windows in visits if windows)
                yield wait, max(overruns, default=0.0)


def _time(written: float | str) -> float | datetime:
    return datetime.fromisoformat(written) if isinstance(written, str) else written
