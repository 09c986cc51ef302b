"""A tour's timetable, in plain Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Literal, cast

import numpy as np

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import kernel
from app.solver.model.instance import NONE, Instance
from app.solver.model.layout import node_of
from app.solver.model.problem import Amount, StopRef, Violation
from app.solver.model.timetable import Timetable, new_timetable
from app.solver.rules.registry import SUMMARY, costs_in
from app.solver.tour.break_search import best_timetable
from app.solver.tour.timetable import fill_timetable

ViolationKind = Literal["time_window", "shift", "break", "capacity", "ride_time", "limit"]
EventType = Literal["start", "pickup", "delivery", "break", "end"]

_KINDS = [cast(ViolationKind, kind.name.lower()) for kind in Violation]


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
    costs: dict[str, float]  # by each rule's `part`
    finish: float
    missing_roads: list[int]  # events that no road leads to; such a leg takes no time

    @property
    def cost(self) -> float:
        return sum(self.costs.values())


TourStop = StopRef | Literal["break"]


def schedule_tour(instance: Instance, vehicle: int, stops: Sequence[TourStop]) -> Schedule:
    """The timetable of any sequence of distinct stops; precedence and eligibility go unchecked.

    With one "break" for each of the vehicle's breaks they are taken there, else where it is best.
    """
    timetable, summaries = new_timetable(instance), np.zeros(1, SUMMARY)
    nodes: list[int] = []
    break_positions: list[int] = []
    for stop in stops:
        if stop == "break":
            break_positions.append(len(nodes))
        else:
            nodes.append(node_of(instance, stop))
    break_count = int(instance.vehicles["break_count"][vehicle])
    breaks_given = len(break_positions) == break_count
    timetable.stops[: len(nodes)], summaries["size"] = nodes, len(nodes)
    if breaks_given:
        timetable.break_positions[:break_count] = break_positions
    _work_out(instance, timetable, vehicle, summaries, breaks_given)
    rows = timetable.rows[: len(nodes) + break_count + 2]
    driver, summary = _with_attributes(instance.vehicles[vehicle]), _with_attributes(summaries[0])
    return Schedule(
        events=_events(instance, timetable, rows),
        travel_cost=summary.travel_cost,
        costs={
            rule.part: rule.cost(instance, driver, summary)
            for rule in costs_in(driver.rules)
            if rule.cost
        },
        finish=summary.finish,
        missing_roads=np.flatnonzero(rows["no_road"]).tolist(),
    )


def _with_attributes(entry: Record) -> SimpleNamespace:
    """A record as kernels see it."""
    return SimpleNamespace(**dict(zip(entry.dtype.names, entry.item(), strict=True)))


@kernel
def _work_out(
    instance: Instance, timetable: Timetable, number: int, summaries: Records, breaks_given: bool
) -> None:
    vehicle = instance.vehicles[number]
    if breaks_given:
        fill_timetable(instance, timetable, vehicle, summaries[0], vehicle.break_count, True)
    else:
        best_timetable(instance, timetable, vehicle, summaries[0], True)


def _events(instance: Instance, timetable: Timetable, rows: Records) -> list[Event]:
    nodes = instance.nodes[rows["node"]]
    orders = nodes["order"]
    preload = instance.preload[orders[orders != NONE]].sum(axis=0)
    loads = (preload + instance.load_change[rows["node"]].cumsum(axis=0)).tolist()
    times = rows[["arrival", "start", "work", "drive", "length", "is_break"]].tolist()
    excesses = timetable.excess[: len(rows)].tolist()
    facts = nodes[["order", "is_pickup", "service"]].tolist()

    events: list[Event] = []
    travel_time = distance = drive_left = length_left = 0.0
    breaks = 0
    for position, (arrival, start, work, drive, length, is_break) in enumerate(times):
        index, is_pickup, service = facts[position]
        kind: EventType = "pickup" if is_pickup else "delivery"
        share = 1.0
        if is_break:
            kind, index, breaks = "break", breaks, breaks + 1
            share = min((arrival - events[-1].departure) / drive_left, 1.0) if drive_left else 0.0
        elif position == 0:
            kind, arrival = "start", start
        elif index == NONE:
            kind = "end"
        travel_time += share * drive_left
        distance += share * length_left
        drive_left = drive_left * (1 - share) + drive
        length_left = length_left * (1 - share) + length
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
                violations={k: e for k, e in zip(_KINDS, excesses[position], strict=True) if e},
            )
        )
    return events
