"""Changes which vehicles are in use.

Cheapest insertion weighs a vehicle's fixed cost and its approach against one order, so it never
opens one that pays only for many, and never closes one. These moves decide first and insert after.
"""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import contains, members
from app.solver.jit.random import below, one_of, uniform
from app.solver.lns.neighbours import stops_near
from app.solver.lns.recreate import insert_near, insert_next_into
from app.solver.lns.request_bank import any_ranking, deposit, sort_bank, withdraw
from app.solver.lns.segment_moves import MOST_MISFITS, shed_misfits, swap_tails
from app.solver.lns.state import LnsState, cost_change, own_stops
from app.solver.lns.string_removal import remove_strings, remove_tour
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.tour import Tour, is_feasible
from app.solver.plan.editing import set_tour
from app.solver.plan.plan import idle_of_type, tour_of, trial_on, vehicle_at
from app.solver.tour.insertion import price_of
from app.solver.tour.summaries import copy_stops, set_stops

MERGING, CLOSING = 0.2, 0.3  # shares. The other moves, and half of the closings, exchange vehicles
WITH_ANY_VEHICLE = 0.3  # the share of exchanges that are not with an idle one
MOST_FAILED_MERGERS = 2
TYPES_TRIED = 12


@subroutine
def change_fleet(instance: Instance, state: LnsState, centre: int, leeway: float) -> bool:
    """Whether a move at the centre's tour was made. It may leave orders in the bank."""
    vehicle, draw = vehicle_at(instance, state.plan, centre), uniform(state.random)
    if vehicle < 0:
        return False
    if draw < MERGING:
        return _merge_tours(instance, state, centre, leeway)
    if draw < MERGING + CLOSING:
        remove_tour(instance, state, vehicle)
    remove_strings(instance, state, centre)
    return draw < MERGING + CLOSING / 2 or _exchange_vehicles(instance, state)


@inlined
def _exchange_vehicles(instance: Instance, state: LnsState) -> bool:
    """A ruined tour goes to an idle vehicle, or to another that gives its own in return."""
    plan, random = state.plan, state.random
    one = tour_of(instance, plan, one_of(random, members(plan.touched)))
    partner = _any_idle(instance, state)
    if partner == NONE or uniform(random) < WITH_ANY_VEHICLE:
        partner = below(random, len(instance.vehicles))
    other = tour_of(instance, plan, partner)
    if one.vehicle.type == other.vehicle.type or plan.is_withheld[partner]:
        return True
    swap_tails(instance, state, one, one.vehicle.locked_count, other, other.vehicle.locked_count)
    return shed_misfits(instance, state, state.control[0].waiting + MOST_MISFITS)


@inlined
def _merge_tours(instance: Instance, state: LnsState, centre: int, leeway: float) -> bool:
    """Opens a vehicle, and empties one tour after another into it until it has paid for itself."""
    plan, opened, failures = state.plan, _any_idle(instance, state), 0
    if opened == NONE:
        return False
    nearest, movable = stops_near(instance, state.neighbours, centre), own_stops(state)
    for turn in range(len(nearest) + len(movable)):
        stop = nearest[turn] if turn < len(nearest) else movable[(centre + turn) % len(movable)]
        vehicle = vehicle_at(instance, plan, stop)
        is_eligible = instance.eligible[instance.nodes[stop].order, opened]
        if vehicle < 0 or contains(plan.touched, vehicle) or not is_eligible:
            continue
        failures += not _empty_into(instance, state, vehicle, opened)
        if state.control[0].waiting > 0:
            return False
        if cost_change(instance, state) < leeway or failures >= MOST_FAILED_MERGERS:
            break
    return True


@inlined
def _empty_into(instance: Instance, state: LnsState, vehicle: int, opened: int) -> bool:
    """Whether all its orders fit there. The others go wherever is cheapest, or stay in the bank."""
    control, all_fit = state.control[0], True
    remove_tour(instance, state, vehicle)
    control.credit -= control.waiting
    sort_bank(instance, state, any_ranking(state), True)
    while control.waiting > 0:
        if not insert_next_into(instance, state, opened):
            order, all_fit = withdraw(state), False
            if insert_near(instance, state, order, FOREVER) >= FOREVER:
                deposit(state, order)
                break
    return all_fit


@subroutine
def hand_to_cheaper_vehicles(instance: Instance, state: LnsState) -> None:
    """Gives each changed tour, as it is, to the idle vehicle that drives it most cheaply."""
    plan, types = state.plan, members(state.plan.idle_types)
    for vehicle in members(plan.touched):
        tour = tour_of(instance, plan, vehicle)
        if tour.summary.size == 0 or tour.vehicle.locked_count > 0:
            continue
        stops = state.stops[: copy_stops(tour, 1, tour.summary.size, state.stops, 0)]
        cheapest, least, offset = NONE, 0.0, below(state.random, len(types))
        for turn in range(min(len(types), TYPES_TRIED)):
            idle = idle_of_type(instance, plan, types[(offset + turn) % len(types)])
            if idle != NONE and _may_be_cheaper(instance, tour, idle):
                trial = trial_on(instance, plan, idle)
                set_stops(instance, trial, stops, False)
                price = price_of(
                    instance, state.inserter, tour.vehicle, trial.summary, tour.summary
                )
                if is_feasible(trial.summary) and price < least:
                    cheapest, least = idle, price
        if cheapest != NONE:
            set_tour(instance, plan, cheapest, stops, True)
            set_tour(instance, plan, vehicle, stops[:0], True)


@inlined
def _may_be_cheaper(instance: Instance, tour: Tour, idle: int) -> bool:
    other = instance.vehicles[idle]
    if other.type == tour.vehicle.type or other.fixed_cost >= tour.summary.cost:
        return False
    for visit in tour.visits[1 : tour.summary.size + 1]:
        if not instance.eligible[instance.nodes[visit.node].order, idle]:
            return False
    return True


@inlined
def _any_idle(instance: Instance, state: LnsState) -> int:
    types = members(state.plan.idle_types)
    return idle_of_type(instance, state.plan, one_of(state.random, types)) if len(types) else NONE
