"""Moves whole stretches of tours, which reinsertion alone would hardly ever do.

A move may part an order's stops, or break a rule. Those orders are taken out to be placed anew.
"""

from app.solver.arrays import Array, Records
from app.solver.chance import below, uniform
from app.solver.compiling import inlined, subroutine
from app.solver.editing import set_tour, touch
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.rebuilding.mending import shed_one
from app.solver.rebuilding.neighbours import list_neighbours
from app.solver.rebuilding.workshop import Workshop, take_out
from app.solver.rules import leg

NEAR = 10  # a move makes a stop the predecessor of one of this many neighbours
MOST_MISFITS = 12


@subroutine
def rearrange(instance: Instance, shop: Workshop, stop: int) -> bool:
    """Whether a move at the stop was made, and left few enough orders to place anew."""
    plan, chance = shop.plan, shop.fitter.chance
    nearest = shop.neighbours[stop]
    list_neighbours(instance, shop.movable, stop, nearest)
    other = nearest[below(chance, min(NEAR, len(nearest)))]
    vehicle = plan.tour_of[instance.nodes[stop].order]
    partner = plan.tour_of[instance.nodes[other].order]
    if vehicle == NONE or partner == NONE:
        return False
    here, there = plan.position_of[stop], int(plan.position_of[other])
    if stop == other:  # hand the whole tour to another vehicle
        partner = below(chance, len(plan.tours))
        here = instance.vehicles[vehicle].locked_count
        there = instance.vehicles[partner].locked_count + 1

    if vehicle != partner:
        _swap_tails(instance, shop, vehicle, here, partner, there)
    elif stop == other:
        _reverse(instance, shop, vehicle, here, plan.tours[vehicle].size)
    elif abs(here - there) < 2:
        return False
    elif uniform(chance) < 0.5:
        shift = below(chance, 2)
        _reverse(instance, shop, vehicle, min(here, there) - shift, max(here, there) - shift)
    else:
        _swap_stretches(instance, shop, vehicle, here, there)

    while shop.state[0].waiting <= MOST_MISFITS:
        if not (
            shed_one(instance, shop, vehicle, False) or shed_one(instance, shop, partner, False)
        ):
            return True
    return False


@inlined
def _reverse(instance: Instance, shop: Workshop, vehicle: int, before: int, last: int) -> None:
    visits, size = shop.plan.visits[vehicle], shop.plan.tours[vehicle].size
    count = _copy(visits, 1, before, shop.scratch, 0)
    for position in range(last, before, -1):
        count = _copy(visits, position, position, shop.scratch, count)
    _copy(visits, last + 1, size, shop.scratch, count)
    _rewrite(instance, shop, vehicle, shop.scratch[:size])


@inlined
def _swap_stretches(
    instance: Instance, shop: Workshop, vehicle: int, here: int, there: int
) -> None:
    """Cut after `here`, before `there` and at the best third place, and swap the inner two."""
    van, visits, size = (
        instance.vehicles[vehicle],
        shop.plan.visits[vehicle],
        shop.plan.tours[vehicle].size,
    )
    left, loose = visits[here + 1].place, visits[there - 1].place
    best, third = FOREVER, there
    for cut in range(there, size + 1 if here < there else here):
        added = leg(instance, van.cost, visits[cut].place, left) - visits[cut].leg
        added += leg(instance, van.cost, loose, visits[cut + 1].place)
        if added < best:
            best, third = added, cut
    one, two, three = (here, there - 1, third) if here < there else (there - 1, third, here)
    count = _copy(visits, 1, one, shop.scratch, 0)
    count = _copy(visits, two + 1, three, shop.scratch, count)
    count = _copy(visits, one + 1, two, shop.scratch, count)
    _copy(visits, three + 1, size, shop.scratch, count)
    _rewrite(instance, shop, vehicle, shop.scratch[:size])


@inlined
def _swap_tails(
    instance: Instance, shop: Workshop, vehicle: int, here: int, partner: int, there: int
) -> None:
    one, two, tours = shop.plan.visits[vehicle], shop.plan.visits[partner], shop.plan.tours
    split = _copy(one, 1, here, shop.scratch, 0)
    split = _copy(two, there, tours[partner].size, shop.scratch, split)
    count = _copy(two, 1, there - 1, shop.scratch, split)
    count = _copy(one, here + 1, tours[vehicle].size, shop.scratch, count)
    touch(shop.plan, partner)
    _rewrite(instance, shop, vehicle, shop.scratch[:split])
    _rewrite(instance, shop, partner, shop.scratch[split:count])


@inlined
def _copy(visits: Records, first: int, last: int, stops: Array, count: int) -> int:
    for position in range(first, last + 1):
        stops[count] = visits[position].node
        count += 1
    return count


@subroutine
def _rewrite(instance: Instance, shop: Workshop, vehicle: int, stops: Array) -> None:
    """Set a tour to those of the stops whose orders are whole, in sequence and eligible."""
    plan = shop.plan
    touch(plan, vehicle)
    for index in range(len(stops)):
        plan.position_of[stops[index]] = index
    for index in range(instance.vehicles[vehicle].locked_count, len(stops)):
        node = instance.nodes[stops[index]]
        whole = instance.eligible[node.order, vehicle]
        if node.pickup != NONE:
            whole &= _is_among(plan.position_of, node.pickup, stops[:index])
        if node.delivery != NONE:
            whole &= _is_among(plan.position_of, node.delivery, stops)
        if not whole:
            take_out(shop, node.order)
    count = 0
    for stop in stops:
        node = instance.nodes[stop]
        if node.is_locked or plan.tour_of[node.order] != NONE:
            stops[count] = stop
            count += 1
    set_tour(instance, plan, vehicle, stops[:count])


@inlined
def _is_among(index_of: Array, stop: int, stops: Array) -> bool:
    return bool(index_of[stop] < len(stops) and stops[index_of[stop]] == stop)
