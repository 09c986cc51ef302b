"""The vehicles on which an order is tried. In a large fleet, mostly just those near it."""

from app.solver.jit.arrays import Array, Record
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.random import below, one_of, uniform
from app.solver.jit.stamped_set import choose, offer, start_afresh
from app.solver.lns.neighbours import orders_near, vehicles_near
from app.solver.lns.state import LnsState
from app.solver.model.instance import NONE, Instance
from app.solver.model.relations import fellows_of, memberships_of, next_alternative, shares_vehicle
from app.solver.plan.plan import (
    SETTLED,
    idle_of_type,
    is_idle,
    is_spare_twin,
    tours_used,
)
from app.solver.plan.relations import carrier_of

NEAREST_IDLE = 2


@inlined
def choose_only(state: LnsState, vehicle: int) -> None:
    start_afresh(state.candidates)
    choose(state.candidates, vehicle)


@subroutine
def choose_all(instance: Instance, state: LnsState) -> None:
    start_afresh(state.candidates)
    may_open = may_open_tour(instance, state)
    for vehicle in range(len(instance.vehicles)):
        _consider(instance, state, vehicle, may_open)


@inlined
def choose_near(instance: Instance, state: LnsState, order: int) -> None:
    """Those that have just changed or serve a stop nearby, and the nearest idle ones."""
    start_afresh(state.candidates)
    alternative = order
    while alternative != NONE:
        if state.plan.vehicle_of[alternative] != SETTLED:
            _add_near(instance, state, alternative)
        alternative = next_alternative(instance, order, alternative)


@subroutine
def _add_near(instance: Instance, state: LnsState, order: int) -> None:
    plan, neighbours, control = state.plan, state.neighbours, state.control[0]
    may_open = may_open_tour(instance, state)
    for index in memberships_of(instance, order if instance.has_relations else NONE):
        if shares_vehicle(instance.members[index]):
            for fellow in fellows_of(instance, instance.members[index]):
                if carrier_of(instance, plan, fellow.order) != NONE:
                    choose(state.candidates, carrier_of(instance, plan, fellow.order))
                    return
    previous = instance.orders[order].previous_vehicle if instance.change_cost > 0 else NONE
    if previous != NONE:  # first, as its price rules most others out
        _consider(instance, state, previous, may_open)
    if neighbours.has_few_vehicles[order]:
        for vehicle in vehicles_near(instance, neighbours, order):
            if vehicle != NONE:
                _consider(instance, state, vehicle, may_open)
        return
    if uniform(state.random) < control.whole_fleet:
        choose_all(instance, state)
        return
    for vehicle in members(plan.touched):
        _consider(instance, state, vehicle, may_open)
    add_tours_near(instance, state, instance.orders[order])
    if may_open and len(members(plan.idle_types)) > 0:
        _choose_some_idle(instance, state, vehicles_near(instance, neighbours, order))


@inlined
def add_tours_near(instance: Instance, state: LnsState, order: Record) -> None:
    candidates, vehicle_of = state.candidates, state.plan.vehicle_of
    first = orders_near(instance, state.neighbours, order.first)
    last = orders_near(instance, state.neighbours, order.last)
    count, stamp, enough = candidates.state[0], candidates.state[1], state.control[0].enough_tours
    is_pair = order.first < order.last
    for rank in range(1, len(first)):
        count = offer(candidates, vehicle_of[first[rank]], count, stamp)
        if is_pair:
            count = offer(candidates, vehicle_of[last[rank]], count, stamp)
        if count >= enough:
            break
    candidates.state[0] = count


@inlined
def _choose_some_idle(instance: Instance, state: LnsState, nearest_types: Array) -> None:
    """The nearest, and by chance a few more."""
    drawn, found = below(state.random, len(nearest_types)), 0
    for rank in range(len(nearest_types)):
        if nearest_types[rank] != NONE and (found < NEAREST_IDLE or rank == drawn):
            found += choose_idle(instance, state, nearest_types[rank])
    if found < NEAREST_IDLE and instance.type_count > len(nearest_types):
        choose_idle(instance, state, one_of(state.random, members(state.plan.idle_types)))


@inlined
def choose_idle(instance: Instance, state: LnsState, vehicle_type: int) -> bool:
    """Whether there is one."""
    vehicle = idle_of_type(instance, state.plan, vehicle_type)
    if vehicle != NONE:
        choose(state.candidates, vehicle)
    return vehicle != NONE


@inlined
def _consider(instance: Instance, state: LnsState, vehicle: int, may_open: bool) -> None:
    plan = state.plan
    if plan.is_withheld[vehicle]:
        return
    if not is_idle(plan, vehicle) or (may_open and not is_spare_twin(instance, plan, vehicle)):
        choose(state.candidates, vehicle)


@inlined
def may_open_tour(instance: Instance, state: LnsState) -> bool:
    most_tours = state.control[0].most_tours
    return bool(most_tours >= len(instance.vehicles) or tours_used(state.plan) < most_tours)
