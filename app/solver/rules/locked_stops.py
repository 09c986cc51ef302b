"""A tour begins with its locked stops. No search breaks this, so it has no excess."""

from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.model.tour import Scope, Tour
from app.solver.rules.rule import Rule


@inlined
def _narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Scope:
    return Scope(max(scope.first, tour.vehicle.locked_count), scope.last, scope.detour)


LOCKED_STOPS = Rule(
    applies=lambda instance: instance.vehicles["locked_count"] > 0,
    is_in_labels=True,
    narrow=_narrow,
)
