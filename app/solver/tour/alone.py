"""Tries orders alone on the vehicles: to set the hopeless aside, and to tell why one is out."""

import numpy as np

from app.solver.jit.arrays import Array, Record, Records, record
from app.solver.jit.compiling import inlined, kernel
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.problem import Violation
from app.solver.model.timetable import Timetable, new_timetable
from app.solver.rules.registry import SUMMARY
from app.solver.tour.break_search import best_timetable

TRIAL = record(
    order="i8",
    vehicle="i8",  # one that can serve it alone, or else the one that comes nearest
    is_possible="?",
)


def try_alone(instance: Instance, orders: Array) -> Records:
    """Under the triangle inequality, company makes no order possible that is not so alone."""
    trials = np.zeros(len(orders), TRIAL)
    trials["order"] = orders
    is_committed = instance.eligible[instance.orders["must_serve"]].any(axis=0)
    _try_each(instance, new_timetable(instance), np.zeros(1, SUMMARY), is_committed, trials)
    return trials


def likeliest_vehicle(instance: Instance, order: int) -> int:
    return int(try_alone(instance, np.array([order]))["vehicle"][0])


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
        last = instance.orders[trial.order].last
        summary.size = 1 if instance.nodes[last].pickup == NONE else 2
        timetable.stops[0], timetable.stops[summary.size - 1] = last - 1, last
        nearest = FOREVER, 0.0, 0.0, 0.0, 0.0
        for vehicle in instance.vehicles:
            if (
                vehicle.previous_of_type != NONE
                or not instance.eligible[trial.order, vehicle.number]
            ):
                continue
            best_timetable(instance, timetable, vehicle, summary, False)
            faults = _faults(timetable, vehicle, summary)
            if faults < nearest:
                nearest, trial.vehicle = faults, vehicle.number
            if summary.gaps + summary.violations == 0:
                trial.is_possible = True
                break
            # A tour that must go out may break the vehicle's own rules anyway.
            if is_committed[vehicle.number] and (vehicle.break_count or vehicle.locked_count):
                own = _total(timetable, vehicle, summary, Violation.TIME_WINDOW.value) + faults[3]
                trial.is_possible |= vehicle.break_count > 0 or own == 0


@inlined
def _faults(
    timetable: Timetable, vehicle: Record, summary: Record
) -> tuple[float, float, float, float, float]:
    """From the most fundamental rule to the least."""
    capacity = _total(timetable, vehicle, summary, Violation.CAPACITY.value)
    ride = _total(timetable, vehicle, summary, Violation.RIDE_TIME.value)
    lateness = 0.0
    for kind in Violation.TIME_WINDOW.value, Violation.SHIFT.value, Violation.BREAK.value:
        lateness += _total(timetable, vehicle, summary, kind)
    return summary.gaps, capacity, lateness, ride, summary.excess


@inlined
def _total(timetable: Timetable, vehicle: Record, summary: Record, kind: int) -> float:
    total = 0.0
    for row in range(summary.size + vehicle.break_count + 2):
        total += timetable.excess[row, kind]
    return total
