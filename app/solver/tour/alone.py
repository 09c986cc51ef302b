"""Tries orders alone on the vehicles: to set the hopeless aside, and to tell why one is out."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from app.solver.jit.arrays import Array, Record, Records, record
from app.solver.jit.compiling import inlined, kernel
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.layout import stops_at
from app.solver.model.problem import Violation, Visit
from app.solver.model.timetable import Timetable, new_timetable
from app.solver.rules.registry import SUMMARY
from app.solver.tour.break_search import best_timetable
from app.solver.tour.driving import has_even_pace

TRIAL = record(
    order="i8",
    vehicle="i8",  # one that can serve it alone, or else the one that comes nearest
    reload="i8",  # the node that its tour then begins with, or `NONE`
    is_flawless="?",  # that tour breaks no rule
    is_possible="?",
)
_NO_FAULTS = 0.0, 0.0, 0.0, 0.0, 0.0


class LoneTour(NamedTuple):
    vehicle: int
    stops: list[Visit]  # the order's, with a reload before them if that helps
    is_flawless: bool


def try_alone(instance: Instance, orders: Array) -> Records:
    """Under the triangle inequality, company makes no order possible that is not so alone."""
    is_committed = instance.eligible.any(axis=0, where=instance.orders["must_serve"][:, None])
    return _trials(instance, orders, np.asarray(is_committed))


def likeliest_tours(instance: Instance, orders: Sequence[int]) -> list[LoneTour]:
    """Of each order, on a vehicle that can serve it, or else on one that comes nearest."""
    trials = _trials(instance, np.array(orders, np.int64), np.zeros(len(instance.vehicles), bool))
    last = instance.orders["last"][trials["order"]]
    nodes = np.column_stack([trials["reload"], instance.nodes["pickup"][last], last])
    stops = iter(stops_at(instance, nodes[nodes != NONE]))
    sizes = np.count_nonzero(nodes != NONE, axis=1).tolist()
    found = zip(trials[["vehicle", "is_flawless"]].tolist(), sizes, strict=True)
    return [LoneTour(n, list(islice(stops, size)), is_flawless) for (n, is_flawless), size in found]


def _trials(instance: Instance, orders: Array, is_committed: Array) -> Records:
    trials = np.zeros(len(orders), TRIAL)
    trials["order"] = orders
    _try_each(instance, new_timetable(instance, 3), np.zeros(1, SUMMARY), is_committed, trials)
    return trials


@kernel
def _try_each(
    instance: Instance,
    timetable: Timetable,
    summaries: Records,
    is_committed: Array,
    trials: Records,
) -> None:
    summary = summaries[0]
    for trial in trials:
        nearest, trial.reload = (FOREVER, 0.0, 0.0, 0.0, 0.0), NONE
        for vehicle in instance.vehicles:
            is_twin = vehicle.previous_of_type != NONE
            if is_twin or not instance.eligible[trial.order, vehicle.number]:
                continue
            is_only_overloaded = nearest[0] == 0 and 0 < nearest[1] == nearest[4]
            if is_only_overloaded and _holds_no_more(instance, vehicle.number, trial.vehicle):
                continue
            for node in range(instance.first_reload - 1, instance.stop_count):
                reload = node if node >= instance.first_reload else NONE
                if nearest == _NO_FAULTS or not _lay_out(
                    instance, timetable, vehicle, summary, trial, reload
                ):
                    continue
                best_timetable(instance, timetable, vehicle, summary, False)
                faults = _faults(timetable, summary)
                if faults < nearest:
                    nearest, trial.vehicle, trial.reload = faults, vehicle.number, reload
                # A tour that must go out may break the vehicle's own rules anyway, and in company
                # the order may meet other traffic, or other chances to rest.
                is_own = _total(timetable, Violation.TIME_WINDOW.value) + faults[3] > 0
                trial.is_possible |= faults == _NO_FAULTS or not has_even_pace(vehicle)
                if is_committed[vehicle.number]:
                    trial.is_possible |= vehicle.break_count > 0
                    trial.is_possible |= vehicle.locked_count > 0 and not is_own
            if nearest == _NO_FAULTS:
                trial.is_flawless = True
                break


@inlined
def _holds_no_more(instance: Instance, vehicle: int, other: int) -> bool:
    holds_no_more = not instance.vehicles[other].has_break_loads
    for dimension in range(instance.capacity.shape[1]):
        holds_no_more &= (
            instance.capacity[vehicle, dimension] <= instance.capacity[other, dimension]
        )
    return holds_no_more


@inlined
def _lay_out(
    instance: Instance,
    timetable: Timetable,
    vehicle: Record,
    summary: Record,
    trial: Record,
    reload: int,
) -> bool:
    """Whether the vehicle may use the reload."""
    last, summary.size = instance.orders[trial.order].last, 0
    for node in np.int32(reload), instance.nodes[last].pickup, last:
        if node != NONE:
            timetable.stops[summary.size] = node
            summary.size += 1
    return bool(reload == NONE or instance.eligible[instance.nodes[reload].order, vehicle.number])


@inlined
def _faults(timetable: Timetable, summary: Record) -> tuple[float, float, float, float, float]:
    """From the most fundamental rule to the least."""
    capacity = _total(timetable, Violation.CAPACITY.value)
    ride = _total(timetable, Violation.RIDE_TIME.value)
    lateness = 0.0
    for kind in Violation.TIME_WINDOW.value, Violation.SHIFT.value, Violation.BREAK.value:
        lateness += _total(timetable, kind)
    return summary.breaches, capacity, lateness, ride, summary.excess


@inlined
def _total(timetable: Timetable, kind: int) -> float:
    total = 0.0
    for row in range(timetable.row_count[0]):
        total += timetable.excess[row, kind]
    return total
