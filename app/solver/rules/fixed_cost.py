"""What a vehicle costs for going out at all."""

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.rules.rule import Rule


@inlined
def _cost(instance: Instance, vehicle: Record, summary: Record) -> float:
    return float(vehicle.fixed_cost)


FIXED_COST = Rule(
    applies=lambda instance: instance.vehicles["fixed_cost"] > 0,
    is_in_labels=True,
    part="fixed",
    cost=_cost,
)
