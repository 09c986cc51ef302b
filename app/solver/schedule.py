"""A tour's timetable, in plain Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.solver.arrays import Records
from app.solver.assessment import Desk, assess, new_desk
from app.solver.compiling import kernel
from app.solver.instance import NONE, Instance, node_of
from app.solver.model import Amount, StopRef
from app.solver.timetable import fill_timetable

ViolationKind = Literal["time_window", "capacity", "shift", "ride_time", "break", "limit"]
EventType = Literal["start", "pickup", "delivery", "break", "end"]

# What lateness, overload and ride excess are called where the event is no order's stop.
_VIOLATION_NAMES: dict[EventType, tuple[ViolationKind, ...]] = {
    "break": ("break", "capacity", "ride_time"),
    "end": ("shift", "capacity", "limit"),
}


@dataclass(frozen=True, slots=True)
class Event:
    """One line of a timetable. Every schedule has a start and an end, with or without a place."""

    type: EventType
    index: int  # of the order or of the vehicle's break; -1 for the start and the end
    arrival: float
    start: float
    departure: float
    setup: float  # the part of the work that was setup
    travel_time: float  # since the start of the tour
    distance: float  # since the start of the tour
    load: Amount  # on leaving
    violations: dict[ViolationKind, float]  # the excess of each kind


@dataclass(frozen=True, slots=True)
class Schedule:
    events: list[Event]
    travel_cost: float  # the sum of the vehicle's `cost` legs
    missing_roads: list[int]  # events that no road leads to; such a leg counts as zero


TourStop = StopRef | Literal["break"]


def schedule_tour(instance: Instance, vehicle: int, stops: Sequence[TourStop]) -> Schedule:
    """The timetable of any sequence of distinct stops; precedence and eligibility go unchecked.

    With one "break" for each of the vehicle's breaks they are taken there, else where it is best.
    """
    desk = new_desk(instance)
    nodes: list[int] = []
    break_positions: list[int] = []
    for stop in stops:
        if stop == "break":
            break_positions.append(len(nodes))
        else:
            nodes.append(node_of(instance, stop))
    break_count = int(instance.vehicles["break_count"][vehicle])
    breaks_given = len(break_positions) == break_count
    desk.sheet.stops[: len(nodes)] = nodes
    if breaks_given:
        desk.sheet.break_positions[:break_count] = break_positions
    travel_cost = _work_out(instance, desk, vehicle, len(nodes), breaks_given)
    rows = desk.sheet.rows[: len(nodes) + break_count + 2]
    return Schedule(_events(instance, rows), travel_cost, np.flatnonzero(rows["no_road"]).tolist())


@kernel
def _work_out(instance: Instance, desk: Desk, vehicle: int, size: int, breaks_given: bool) -> float:
    if breaks_given:
        return fill_timetable(instance, desk.sheet, vehicle, size, True).travel_cost
    return assess(instance, desk, vehicle, size, True).travel_cost


def _events(instance: Instance, rows: Records) -> list[Event]:
    nodes = instance.nodes[rows["node"]]
    orders = nodes["order"]
    preload = instance.preload[orders[orders != NONE]].sum(axis=0)
    loads = (preload + instance.load_change[rows["node"]].cumsum(axis=0)).tolist()
    times = rows[["arrival", "start", "work", "road", "length", "is_break"]].tolist()
    excesses = rows[["lateness", "overload", "ride_excess"]].tolist()
    facts = nodes[["order", "is_pickup", "service"]].tolist()

    events: list[Event] = []
    travel_time = distance = road_left = length_left = 0.0
    breaks = 0
    for position, (arrival, start, work, road, length, is_break) in enumerate(times):
        index, is_pickup, service = facts[position]
        kind: EventType = "pickup" if is_pickup else "delivery"
        share = 1.0
        if is_break:
            kind, index, breaks = "break", breaks, breaks + 1
            share = min((arrival - events[-1].departure) / road_left, 1.0) if road_left else 0.0
        elif position == 0:
            kind, arrival = "start", start
        elif index == NONE:
            kind = "end"
        travel_time += share * road_left
        distance += share * length_left
        road_left = road_left * (1 - share) + road
        length_left = length_left * (1 - share) + length
        names = _VIOLATION_NAMES.get(kind, ("time_window", "capacity", "ride_time"))
        events.append(
            Event(
                type=kind,
                index=index,
                arrival=arrival,
                start=start,
                departure=start + work,
                setup=work - service,
                travel_time=travel_time,
                distance=distance,
                load=tuple(loads[position]),
                violations={n: e for n, e in zip(names, excesses[position], strict=True) if e},
            )
        )
    return events
