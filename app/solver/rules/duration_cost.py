"""The time from a tour's departure to its finish, as a cost."""

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.model.problem import Objective
from app.solver.model.tour import KEPT, UNKNOWN, Change, Tour
from app.solver.rules.rule import Rule
from app.solver.rules.windows import resolution


@inlined
def _summarise(instance: Instance, tour: Tour, change: Change) -> int:
    least = tour.summary.least_duration
    return KEPT if tour.summary.duration <= least + resolution(least) else UNKNOWN


@inlined
def _cost(instance: Instance, vehicle: Record, summary: Record) -> float:
    return float(vehicle.per_duration * summary.duration)


DURATION_COST = Rule(
    applies=lambda instance: instance.vehicles["per_duration"] > 0,
    reads_clock=True,
    prices_duration=True,
    is_in_labels=lambda instance: instance.objective == Objective.DURATION,
    summarise=_summarise,
    part="duration",
    cost=_cost,
)
