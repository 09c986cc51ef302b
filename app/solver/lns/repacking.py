"""Refills a few tours as full as can be, for a fleet with hardly any capacity to spare.

Cheapest insertion leaves a little room in many vehicles, where an order needs it all in one. So
each tour in turn takes the orders that leave it the least slack (Gupta and Ho 1999).
"""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import contains, members
from app.solver.jit.random import below
from app.solver.lns.candidates import choose_only
from app.solver.lns.cheapest_insertion import insert_cheapest
from app.solver.lns.request_bank import HEAVIEST, drop_inserted, sort_bank, take_out, waiting
from app.solver.lns.state import LnsState
from app.solver.lns.string_removal import any_order_of, close_up_all
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.tour import Tour
from app.solver.plan.plan import is_idle, tour_of

MOST_WITH_SLACK, MOST_FULL, MOST_SEEN = 4, 5, 64  # tours
MOST_TAKEN = 5  # from each; the whole bank must fit into the bits of a number
MOST_BRANCHES = 3000
NO_SLACK = 1e-12


@subroutine
def repack(instance: Instance, state: LnsState) -> None:
    """What no tour takes stays in the bank."""
    _unload_some(instance, state)
    for vehicle in members(state.plan.touched):
        sort_bank(instance, state, HEAVIEST, False)
        slack = _slack(instance, state, tour_of(instance, state.plan, vehicle))
        chosen, bank = _fullest_subset(instance, state, vehicle, slack), waiting(state)
        choose_only(state, vehicle)
        for index in range(len(bank)):
            if chosen >> index & 1:
                insert_cheapest(instance, state, bank[index].order, FOREVER)
        drop_inserted(state)


@inlined
def _unload_some(instance: Instance, state: LnsState) -> None:
    """From some tours with slack, and then from some others."""
    plan, random, fleet = state.plan, state.random, len(instance.vehicles)
    offset, seen = below(random, fleet), min(fleet, MOST_SEEN)
    for turn in range(seen + 1 + below(random, MOST_FULL)):
        vehicle = (offset + turn) % fleet if turn < seen else below(random, fleet)
        if is_idle(plan, vehicle) or contains(plan.touched, vehicle):
            continue
        tour, has_enough = (
            tour_of(instance, plan, vehicle),
            plan.touched.count[0] >= MOST_WITH_SLACK,
        )
        if turn < seen and (has_enough or _slack(instance, state, tour) <= NO_SLACK):
            continue
        if tour.summary.size <= MOST_TAKEN:
            for visit in tour.visits[tour.vehicle.locked_count + 1 : tour.summary.size + 1]:
                take_out(state, instance.nodes[visit.node].order)
        elif tour.summary.size > tour.vehicle.locked_count:
            for _ in range(MOST_TAKEN):
                take_out(state, any_order_of(instance, state, tour))
    close_up_all(instance, state)


@subroutine
def _slack(instance: Instance, state: LnsState, tour: Tour) -> float:
    slack: float = state.vehicle_sizes[tour.vehicle.number]
    for visit in tour.visits[1 : tour.summary.size + 1]:
        node = instance.nodes[visit.node]
        if visit.node == instance.orders[node.order].last:
            slack -= state.order_sizes[node.order]
    return slack


@inlined
def _fullest_subset(instance: Instance, state: LnsState, vehicle: int, slack: float) -> int:
    """A bit for each place in the bank. The search is depth first, from the bank's next order."""
    bank, sizes = waiting(state), state.order_sizes
    chosen, best, least, index = 0, 0, slack, len(bank) - 1
    for _ in range(MOST_BRANCHES):
        if index >= 0:
            order = bank[index].order
            if sizes[order] <= slack + NO_SLACK and instance.eligible[order, vehicle]:
                chosen, slack = chosen | 1 << index, slack - sizes[order]
                if slack < least - NO_SLACK:
                    best, least = chosen, slack
        elif chosen == 0 or least <= NO_SLACK:
            break
        else:
            index = 0
            while not chosen >> index & 1:
                index += 1
            chosen, slack = chosen ^ 1 << index, slack + sizes[bank[index].order]
        index -= 1
    return best
