"""A limit on the time that a tour spends travelling."""

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import inlined
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.timetable import Timetable
from app.solver.model.tour import Change, Insertion, Scope, Tour, estimate_travel_time
from app.solver.rules.limits import is_no_worse, limit_verdict, narrow_to_room, note_limit
from app.solver.rules.rule import Rule


@inlined
def _narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Scope:
    room = max(tour.vehicle.max_travel_time - tour.summary.travel_time, 0.0)
    return narrow_to_room(tour, scope, tour.vehicle.time, room)


@inlined
def _allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    estimate = estimate_travel_time(instance, tour, insertion)
    return is_no_worse(estimate, tour.summary.travel_time, tour.vehicle.max_travel_time)


@inlined
def _summarise(instance: Instance, tour: Tour, change: Change) -> int:
    return limit_verdict(tour, tour.summary.travel_time, tour.vehicle.max_travel_time)


@inlined
def _excess(
    instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
) -> None:
    note_limit(timetable, rows, summary, summary.travel_time, vehicle.max_travel_time)


MAX_TRAVEL_TIME = Rule(
    applies=lambda instance: instance.vehicles["max_travel_time"] < FOREVER,
    narrow=_narrow,
    allows=_allows,
    summarise=_summarise,
    excess=_excess,
)
