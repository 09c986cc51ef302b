"""The lines of a worked-out timetable, in plain Python."""

from collections import defaultdict
from collections.abc import Mapping
from math import inf
from typing import Any, Literal, NamedTuple, cast

import numpy as np

from app.solver.jit.arrays import Records
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.problem import Amount, Violation
from app.solver.model.timetable import Timetable, excess_over, rows_of

ViolationKind = Literal[
    "time_window", "shift", "break", "capacity", "ride_time", "limit", "loading", "relation"
]
EventType = Literal["start", "pickup", "delivery", "reload", "break", "end"]

_KINDS = [cast(ViolationKind, kind.name.lower()) for kind in Violation]
_NO_VIOLATIONS: Mapping[ViolationKind, float] = {}


class Event(NamedTuple):
    """Every schedule has a start and an end, with or without a place."""

    type: EventType
    index: int  # type: ignore[assignment]  # of the order, the model's reload or the vehicle's break; else -1
    arrival: float
    start: float
    departure: float
    travel_time: float  # since the start of the tour
    distance: float  # since the start of the tour
    load: Amount  # on leaving
    setup: float = 0.0  # the part of the work that was setup
    late: float = 0.0  # as far as that is allowed
    slack: float = inf
    is_rest: bool = False
    violations: Mapping[ViolationKind, float] = _NO_VIOLATIONS  # the excess of each


class _Odometer:
    def __init__(self) -> None:
        self._time = self._distance = self._time_left = self._distance_left = 0.0

    def drive(self, time: float) -> tuple[float, float]:
        """For so long. Returns the totals."""
        share = min(time / self._time_left, 1.0) if self._time_left else 0.0
        self._time += share * self._time_left
        self._distance += share * self._distance_left
        self._time_left *= 1 - share
        self._distance_left *= 1 - share
        return self._time, self._distance

    def arrive(self, next_time: float, next_distance: float) -> tuple[float, float]:
        """At the end of the leg, where the next begins. Returns the totals."""
        self._time += self._time_left
        self._distance += self._distance_left
        self._time_left, self._distance_left = next_time, next_distance
        return self._time, self._distance


def events_of(
    instance: Instance, timetable: Timetable, first_break: int
) -> tuple[list[Event], list[int]]:
    """Also returns the indices of those that no road leads to."""
    rows, odometer = rows_of(timetable), _Odometer()
    nodes = rows["node"].astype(np.intp)
    times = _columns(rows, "arrival", "start", "work", "latest", "drive", "length")
    marks = _columns(rows, "node", "is_break", "is_on_road", "no_road")
    facts = _columns(instance.nodes.take(nodes), "order", "is_pickup", "service", "closes")
    dues = instance.terms["due"][nodes].tolist()
    loads, excesses = timetable.loads[: len(rows)].tolist(), timetable.excess[: len(rows)].tolist()
    rests = defaultdict(list)
    for start, duration, row in timetable.rests[: timetable.driver["rests_taken"][0]].tolist():
        rests[row].append((start, start + duration))

    events: list[Event] = []
    missing_roads = []
    for row, (arrival, start, work, latest, drive, length) in enumerate(times):
        for begins, ends in rests.get(row, ()):
            driven, load = odometer.drive(begins - events[-1].departure), events[-1].load
            events.append(Event("break", NONE, begins, begins, ends, *driven, load, is_rest=True))
        node, is_break, is_on_road, no_road = marks[row]
        index, is_pickup, service, closes = facts[row]
        kind: EventType = "pickup" if is_pickup else "delivery"
        if is_break:
            kind, index = "break", node - first_break
        elif row == 0:
            kind, arrival = "start", start
        elif index == NONE:
            kind = "end"
        elif node >= instance.first_reload:
            kind, index = "reload", node - instance.first_reload
        if is_on_road:
            driven = odometer.drive(arrival - events[-1].departure)
        else:
            driven = odometer.arrive(drive, length)
        if no_road:
            missing_roads.append(len(events))
        late = excess_over(min(start, closes), dues[row]) if start > dues[row] else 0.0
        slack = latest - start if latest < FOREVER / 2 else inf
        violations = _NO_VIOLATIONS
        if any(excesses[row]):
            violations = {k: e for k, e in zip(_KINDS, excesses[row], strict=True) if e}
        events.append(
            Event(
                kind,
                index,
                arrival,
                start,
                start + work,
                *driven,
                tuple(loads[row]),
                work - service,
                late,
                slack,
                violations=violations,
            )
        )
    return events, missing_roads


def _columns(records: Records, *names: str) -> list[Any]:
    """Row by row. Numpy is slow to pick several fields at once."""
    return list(zip(*[records[name].tolist() for name in names], strict=True))
