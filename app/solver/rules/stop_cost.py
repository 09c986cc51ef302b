"""A price for each pickup and delivery."""

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.model.tour import Insertion, Tour, stop_count
from app.solver.rules.rule import Rule


@inlined
def _allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    insertion.estimate.size += stop_count(instance.orders[insertion.order])
    return True


@inlined
def _cost(instance: Instance, vehicle: Record, summary: Record) -> float:
    return float(vehicle.per_stop * summary.size)


STOP_COST = Rule(
    applies=lambda instance: instance.vehicles["per_stop"] > 0,
    is_in_labels=True,  # all the labels of a layer pay as much
    allows=_allows,
    part="stops",
    cost=_cost,
)
