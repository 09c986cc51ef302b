"""Takes strings of stops, with their partners, out of the tours around one stop."""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import contains, members
from app.solver.jit.random import below, one_of, uniform
from app.solver.lns.neighbours import stops_near
from app.solver.lns.request_bank import take_out, waiting
from app.solver.lns.state import LnsState, own_stops
from app.solver.model.instance import NONE, Instance
from app.solver.model.tour import Tour, stop_count
from app.solver.plan.editing import close_up
from app.solver.plan.plan import SETTLED, tour_of, tours_used, vehicle_at

MOST_STOPS = 30.0  # removed on average. Up to that, a tenth of a tour
MOST_SPARED = 10
SPLIT_SHARE = 0.5  # of strings that leave some stops in their middle
AT_NEWCOMERS = 0.7  # the share of steps. The rest of an earlier plan has been searched already
STEPS_IN_REGION = 64  # so that the legs of a large problem are still in the processor's cache


@subroutine
def choose_centre(instance: Instance, state: LnsState, share_for_waiting: float) -> int:
    """Any stop, or one of an order in the bank, to make room for it."""
    random, bank, control = state.random, waiting(state), state.control[0]
    if len(bank) > 0 and uniform(random) < share_for_waiting:
        order = instance.orders[bank[below(random, len(bank))].order]
        return int(order.first + below(random, stop_count(order)))
    newcomers = state.neighbours.newcomers
    if len(newcomers) > 0 and uniform(random) < AT_NEWCOMERS:
        nearest = stops_near(instance, state.neighbours, one_of(random, newcomers))
        return int(nearest[int(len(nearest) * uniform(random) ** 4)])
    if below(random, STEPS_IN_REGION) == 0:
        control.region = one_of(random, own_stops(state))
        return int(control.region)
    centre = one_of(random, stops_near(instance, state.neighbours, control.region))
    if vehicle_at(instance, state.plan, centre) == SETTLED:
        return one_of(random, own_stops(state))
    return centre


@subroutine
def remove_strings(instance: Instance, state: LnsState, centre: int) -> None:
    """Christiaens and Vanden Berghe's string removal (2020)."""
    plan, random, control = state.plan, state.random, state.control[0]
    used = max(tours_used(plan), 1)
    tour_size = len(own_stops(state)) / used
    mean_stops = min(max(tour_size / 10, control.fewest_removed), MOST_STOPS)
    longest = min(mean_stops * control.string_share, tour_size)
    strings = 1 + int(uniform(random) * (4 * mean_stops / (1 + longest) - 1))
    # With few tours there are not enough to give one string each.
    may_repeat = uniform(random) * used < 2

    for stop in stops_near(instance, state.neighbours, centre):
        vehicle = vehicle_at(instance, plan, stop)
        if vehicle < 0 or (contains(plan.touched, vehicle) and not may_repeat):
            continue
        tour = tour_of(instance, plan, vehicle)
        _remove_string(instance, state, tour, plan.tours.position_of[stop], longest)
        strings -= 1
        if strings == 0:
            break
    close_up_all(instance, state)


@inlined
def _remove_string(
    instance: Instance, state: LnsState, tour: Tour, through: int, longest: float
) -> None:
    random = state.random
    lowest, highest = tour.vehicle.locked_count + 1, tour.summary.size
    size = highest - lowest + 1
    length = 1 + int(uniform(random) * min(size, longest))
    spared = 0
    if 1 < length < size and uniform(random) < SPLIT_SHARE:
        spared = 1 + below(random, min(size - length, MOST_SPARED))
    span = length + spared
    begins = min(max(through - below(random, span), lowest), highest - span + 1)
    spared_from = begins + 1 + below(random, length - 1)
    remove_span(instance, state, tour, begins, min(spared_from, begins + span) - 1)
    remove_span(instance, state, tour, spared_from + spared, begins + span - 1)


@subroutine
def remove_span(instance: Instance, state: LnsState, tour: Tour, first: int, last: int) -> None:
    """The tour needs closing up."""
    for visit in tour.visits[first : last + 1]:
        take_out(state, instance.nodes[visit.node].order)


@subroutine
def remove_tour(instance: Instance, state: LnsState, vehicle: int) -> None:
    tour = tour_of(instance, state.plan, vehicle)
    remove_span(instance, state, tour, tour.vehicle.locked_count + 1, tour.summary.size)
    close_up(instance, state.plan, vehicle, True)


@inlined
def close_up_all(instance: Instance, state: LnsState) -> None:
    for vehicle in members(state.plan.touched):
        close_up(instance, state.plan, vehicle, True)


@subroutine
def any_order_of(instance: Instance, state: LnsState, tour: Tour) -> int:
    """One that is not locked, or `NONE`."""
    free = tour.summary.size - tour.vehicle.locked_count
    if free == 0:
        return NONE
    position = tour.vehicle.locked_count + 1 + below(state.random, free)
    position += instance.nodes[tour.visits[position].node].is_reload
    return int(instance.nodes[tour.visits[position].node].order)
