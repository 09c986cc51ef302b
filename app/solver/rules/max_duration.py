"""A limit on the time from a tour's departure to its finish.

To a full timetable that is a ride from the start to the end, which putting off the start shortens.
"""

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import inlined
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.problem import TOLERANCE
from app.solver.model.timetable import Timetable
from app.solver.model.tour import KEPT, UNKNOWN, Change, Insertion, Scope, Tour
from app.solver.rules.limits import is_no_worse, limit_verdict, note_limit
from app.solver.rules.rule import Rule
from app.solver.rules.time_windows import narrow_to_duration


@inlined
def _narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Scope:
    return narrow_to_duration(instance, tour, order, scope, tour.vehicle.max_duration)


@inlined
def _allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    before = tour.summary.least_duration if tour.summary.size > 0 else 0.0
    return is_no_worse(insertion.estimate.least_duration, before, tour.vehicle.max_duration)


@inlined
def _summarise(instance: Instance, tour: Tour, change: Change) -> int:
    limit = tour.vehicle.max_duration
    if tour.summary.duration <= limit + TOLERANCE:
        return KEPT
    return min(limit_verdict(tour, tour.summary.least_duration, limit), UNKNOWN)


@inlined
def link_duration(vehicle: Record, rows: Records) -> bool:
    if vehicle.max_duration >= FOREVER:
        return False
    rows[-1].ride_from, rows[-1].ride_limit = 0, vehicle.max_duration
    return True


@inlined
def _excess(
    instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
) -> None:
    note_limit(timetable, rows, summary, summary.duration, vehicle.max_duration)


MAX_DURATION = Rule(
    applies=lambda instance: instance.vehicles["max_duration"] < FOREVER,
    reads_clock=True,
    narrow=_narrow,
    allows=_allows,
    summarise=_summarise,
    excess=_excess,
)
