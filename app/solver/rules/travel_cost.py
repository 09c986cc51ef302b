"""The cost of a tour's legs."""

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.model.problem import Objective
from app.solver.rules.rule import Rule


@inlined
def _cost(instance: Instance, vehicle: Record, summary: Record) -> float:
    return float(summary.travel_cost) if instance.objective == Objective.TRAVEL.value else 0.0


@inlined
def _guide(instance: Instance, summary: Record, guidance: Record) -> float:
    """Most moves leave a makespan or a duration as it is, so travel shows the way."""
    if instance.objective == Objective.TRAVEL.value:
        return 0.0
    return float(guidance.travel_weight * summary.travel_cost)


TRAVEL_COST = Rule(applies=lambda instance: True, is_in_labels=True, cost=_cost, guide=_guide)
