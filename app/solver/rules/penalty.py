"""An order with a penalty is optional: leaving it out costs that much, and counts as nothing else.

No tour pays it. Such an order is *declined* where another would be unassigned.
"""

from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.rules.rule import Rule


@inlined
def penalty_of(instance: Instance, order: int) -> float:
    """Zero unless it is optional."""
    return float(instance.orders[order].penalty) if instance.orders[order].is_optional else 0.0


PENALTY = Rule(applies=lambda instance: instance.has_penalties)
