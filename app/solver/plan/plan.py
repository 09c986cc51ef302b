"""The plan that a search works on: a committed state, and the changes made since."""

import numpy as np

from app.solver.jit.arrays import Array, Records, mostly_unused
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined
from app.solver.jit.index_set import IndexSet, members, new_index_set
from app.solver.model.instance import NONE, Instance
from app.solver.model.problem import Objective
from app.solver.model.relations import alternatives_to
from app.solver.model.tour import Tour, TourStore, tour_in
from app.solver.plan.score import Score
from app.solver.rules.registry import SUMMARY, VISIT
from app.solver.tour.summaries import new_notes, new_store

SETTLED = -2  # in `vehicle_of`: the search has no say in this order
STANDBY = -3  # another alternative is in a tour, or is the one that counts as out


class Plan(Bundle):
    tours: TourStore
    trial: TourStore  # of one tour, for trying a change out
    vehicle_of: Array  # [order]: its vehicle, `NONE`, `SETTLED` or `STANDBY`
    is_withheld: Array  # [vehicle]: another thread plans its tour, whose orders are `SETTLED`
    stops: Array  # room for a sequence

    # What has changed, and how it was.
    touched: IndexSet  # of vehicles
    saved_visits: Records
    saved_notes: Records
    saved_summaries: Records
    moved: IndexSet  # of orders
    saved_vehicle_of: Array

    # As of the last commit.
    totals: Array  # a `Score`, without the makespan and the balance
    commits: Array  # one entry, as is the next
    tours_used: Array
    unassigned: IndexSet
    declined: IndexSet  # the optional orders that are out, which are not among the unassigned
    idle_types: IndexSet  # the types of vehicle of which one is idle
    first_idle: Array  # [type]


def new_plan(instance: Instance) -> Plan:
    """A plan that is ready for `editing.load`."""
    orders, fleet = instance.orders, len(instance.vehicles)
    return Plan(
        tours=new_store(instance, fleet),
        trial=new_store(instance, 1),
        vehicle_of=all_out(instance),
        is_withheld=np.zeros(fleet, bool),
        stops=np.zeros(instance.most_visits, np.int32),
        touched=new_index_set(fleet),
        saved_visits=mostly_unused((fleet, instance.most_visits + 2), VISIT),
        saved_notes=new_notes(instance, fleet),
        saved_summaries=np.zeros(fleet, SUMMARY),
        moved=new_index_set(len(orders)),
        saved_vehicle_of=np.zeros(len(orders), np.int32),
        totals=np.zeros(len(Score._fields)),
        commits=np.zeros(1, np.int64),
        tours_used=np.zeros(1, np.int64),
        unassigned=new_index_set(len(orders)),
        declined=new_index_set(len(orders)),
        idle_types=new_index_set(fleet),
        first_idle=np.zeros(fleet, np.int32),
    )


def has_independent_tours(instance: Instance) -> bool:
    """No rule ties two tours together, and a plan's score is the sum of theirs."""
    is_sum = instance.objective != Objective.MAKESPAN and instance.balance == NONE
    return is_sum and not (instance.has_relations or instance.has_alternatives)


def all_out(instance: Instance) -> Array:
    orders = instance.orders
    movable = orders["in_play"] & (orders["first"] <= orders["last"])
    vehicle_of = np.where(movable, NONE, SETTLED).astype(np.int32)
    for order in np.flatnonzero(movable & instance.has_alternatives).tolist():
        if vehicle_of[order] == NONE:
            others = alternatives_to(instance, order)
            vehicle_of[others] = np.where(movable[others], STANDBY, SETTLED)
    return vehicle_of


@inlined
def tour_of(instance: Instance, plan: Plan, vehicle: int) -> Tour:
    return tour_in(instance, plan.tours, vehicle, vehicle)


@inlined
def trial_on(instance: Instance, plan: Plan, vehicle: int) -> Tour:
    return tour_in(instance, plan.trial, 0, vehicle)


@inlined
def vehicle_at(instance: Instance, plan: Plan, stop: int) -> int:
    """Negative if the stop is in no tour."""
    return int(plan.vehicle_of[instance.nodes[stop].order])


@inlined
def chosen_for(instance: Instance, plan: Plan, order: int) -> int:
    """The alternative that an order stands by for, or else the order itself."""
    if plan.vehicle_of[order] == STANDBY:
        while plan.vehicle_of[order] < NONE:
            order = instance.orders[order].next_alternative
    return order


@inlined
def is_idle(plan: Plan, vehicle: int) -> bool:
    return bool(plan.tours.summaries[vehicle].size == 0)


@inlined
def _is_free(plan: Plan, vehicle: int) -> bool:
    return is_idle(plan, vehicle) and not plan.is_withheld[vehicle]


@inlined
def is_spare_twin(instance: Instance, plan: Plan, vehicle: int) -> bool:
    """Of several idle vehicles that are just alike, only the first is worth a look."""
    twin = instance.vehicles[vehicle].previous_of_type
    return is_idle(plan, vehicle) and twin != NONE and _is_free(plan, twin)


@inlined
def idle_of_type(instance: Instance, plan: Plan, vehicle_type: int) -> int:
    """A vehicle that is idle now and was at the last commit, or `NONE`."""
    vehicle: int = plan.first_idle[vehicle_type]
    while vehicle != NONE and not _is_free(plan, vehicle):
        vehicle = instance.vehicles[vehicle].next_of_type
    return vehicle


@inlined
def tours_used(plan: Plan) -> int:
    used: int = plan.tours_used[0]
    for vehicle in members(plan.touched):
        used += int(not is_idle(plan, vehicle)) - int(plan.saved_summaries[vehicle].size > 0)
    return used


@inlined
def must_serve(instance: Instance, order: int) -> bool:
    return bool(instance.orders[order].must_serve)


@inlined
def has_gone_out(plan: Plan, order: int) -> int:
    """Of an order that has moved: 1 if it is newly out of the tours, -1 if newly in, else 0."""
    return int(plan.vehicle_of[order] == NONE) - int(plan.saved_vehicle_of[order] == NONE)
