"""The time spent travelling, as a cost beside that of the legs."""

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.model.tour import Insertion, Tour, estimate_travel_time
from app.solver.rules.rule import Rule


@inlined
def _allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    estimate_travel_time(instance, tour, insertion)
    return True


@inlined
def _cost(instance: Instance, vehicle: Record, summary: Record) -> float:
    return float(vehicle.per_travel_time * summary.travel_time)


TRAVEL_TIME_COST = Rule(
    applies=lambda instance: instance.vehicles["per_travel_time"] > 0,
    allows=_allows,
    part="travel_time",
    cost=_cost,
)
