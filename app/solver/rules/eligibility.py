"""An order goes only to a vehicle that may serve it. No search breaks this, so it has no excess."""

from app.solver.jit.compiling import inlined
from app.solver.model.instance import NONE, Instance
from app.solver.model.tour import Scope, Tour
from app.solver.rules.rule import Rule


@inlined
def _narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Scope:
    is_eligible = instance.eligible[order, tour.vehicle.number]
    return Scope(scope.first, scope.last if is_eligible else NONE, scope.detour)


ELIGIBILITY = Rule(
    applies=lambda instance: ~instance.eligible.all(axis=0), is_in_labels=True, narrow=_narrow
)
