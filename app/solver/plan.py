"""The plan that a search works on, with the figures that make a change quick to judge."""

import numpy as np

from app.solver.arrays import Array, Record, Records, mostly_unused, record
from app.solver.assessment import Desk, new_desk
from app.solver.bundles import Bundle
from app.solver.compiling import inlined, subroutine
from app.solver.instance import NONE, Instance
from app.solver.model import Objective
from app.solver.score import GAP, Score

SETTLED = -2  # in `tour_of`: the search has no say in this order

# The times leave out breaks and rides, so they can rule a change out but not in.
VISIT = record(
    leg="f8",  # cost of the way to the next visit
    drive="f8",  # its travel time
    departure="f8",  # at the earliest
    latest="f8",  # the latest departure that makes nothing worse
    busy="f8",  # travel and work up to the departure
    slack="f8",  # how much longer the way to the next visit may take, for the rides under way
    node="u4",
    place="u4",
)
TOUR = record(
    gaps="f8",
    violations="f8",
    excess="f8",
    cost="f8",
    travel_time="f8",
    finish="f8",
    spare_time="f8",  # what the vehicle's limits leave for more travel and work
    spare_cost="f8",  # and for dearer legs
    size="i4",  # stops, without the start and the end
    has_changed="?",  # since the last commit
)


class Plan(Bundle):
    visits: Records  # [vehicle, position]: the start, the stops, the end
    tours: Records
    loads: Array  # [node, dimension], on leaving
    position_of: Array  # [node]
    tour_of: Array  # [order]: its vehicle, `NONE` or `SETTLED`
    saved_visits: Records  # of each changed tour, as they were
    saved_tours: Records
    desk: Desk


def new_plan(instance: Instance) -> Plan:
    """A plan that is ready for `restore`."""
    orders, fleet = instance.orders, len(instance.vehicles)
    movable = orders["in_play"] & (orders["first"] <= orders["last"])
    return Plan(
        visits=mostly_unused((fleet, instance.stop_count + 2), VISIT),
        tours=np.zeros(fleet, TOUR),
        loads=np.zeros_like(instance.load_change),
        position_of=np.zeros(len(instance.nodes), np.int32),
        tour_of=np.where(movable, NONE, SETTLED).astype(np.int32),
        saved_visits=mostly_unused((fleet, instance.stop_count + 2), VISIT),
        saved_tours=np.zeros(fleet, TOUR),
        desk=new_desk(instance),
    )


@inlined
def is_clean(tour: Record) -> bool:
    return bool(tour.violations == 0 and tour.gaps == 0)


@inlined
def must_serve(instance: Instance, order: int) -> bool:
    return bool(instance.orders[order].required or not instance.may_drop)


@inlined
def last_finish(instance: Instance, plan: Plan) -> float:
    finish = instance.earliest_shift
    if instance.objective == Objective.MAKESPAN.value:
        for tour in plan.tours:
            finish = max(finish, tour.finish)
    return finish


@subroutine
def score_of(instance: Instance, plan: Plan) -> Score:
    missing = violations = excess = priority = dropped = travel_time = 0.0
    cost = last_finish(instance, plan) - instance.earliest_shift
    for tour in plan.tours:
        missing += GAP * tour.gaps
        violations += tour.violations
        excess += tour.excess
        cost += tour.cost
        travel_time += tour.travel_time
    for order in range(len(plan.tour_of)):
        if plan.tour_of[order] != NONE:
            continue
        if must_serve(instance, order):
            missing += 1 if instance.orders[order].required else 1 / len(plan.tour_of)
        else:
            priority += instance.orders[order].priority
            dropped += instance.orders[order].weight
    return Score(missing, violations, excess, priority, dropped, cost, travel_time)
