"""What the limits on a whole tour have in common."""

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import inlined
from app.solver.model.instance import FOREVER
from app.solver.model.problem import TOLERANCE, Violation
from app.solver.model.timetable import Timetable, excess_over, note_excess
from app.solver.model.tour import KEPT, Scope, Tour


@inlined
def narrow_to_room(tour: Tour, scope: Scope, legs: Record, room: float) -> Scope:
    """Where costs are in proportion to these legs, the room that is left bounds a detour's cost."""
    cost = tour.vehicle.cost
    if legs.matrix != cost.matrix or legs.factor == 0 or room >= FOREVER / 2:
        return scope
    detour = (room + TOLERANCE) * cost.factor / legs.factor + TOLERANCE
    return Scope(scope.first, scope.last, min(scope.detour, detour))


@inlined
def is_no_worse(estimate: float, before: float, limit: float) -> bool:
    return estimate <= max(limit, before) + TOLERANCE


@inlined
def limit_verdict(tour: Tour, used: float, limit: float) -> int:
    return KEPT if used <= limit + TOLERANCE else int(tour.summary.size + 1)


@inlined
def note_limit(
    timetable: Timetable, rows: Records, summary: Record, used: float, limit: float
) -> None:
    note_excess(timetable, summary, len(rows) - 1, Violation.LIMIT.value, excess_over(used, limit))
