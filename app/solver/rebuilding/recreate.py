"""Puts the waiting orders back into the tours, one at a time."""

from app.solver.arrays import Record
from app.solver.chance import below, uniform
from app.solver.compiling import inlined, subroutine
from app.solver.editing import put_in
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.plan import must_serve
from app.solver.rebuilding.forcing import force_placement
from app.solver.rebuilding.insertion import find_placement
from app.solver.rebuilding.neighbours import list_neighbours
from app.solver.rebuilding.workshop import Workshop, enqueue
from app.solver.rules import leg


@subroutine
def retry_some(shop: Workshop, most: int) -> None:
    """Begin a queue with a sample of the orders that are out."""
    shop.state[0].waiting, out = 0, 0
    for order in range(len(shop.plan.tour_of) if most > 0 else 0):
        if shop.plan.tour_of[order] == NONE:
            out += 1
            if out <= most:
                enqueue(shop, order)
            elif uniform(shop.fitter.chance) * out < most:
                shop.queue[below(shop.fitter.chance, most)].order = order


@subroutine
def sort_queue(instance: Instance, shop: Workshop, by_rank: bool) -> None:
    """Sort by a criterion drawn at random, with the order to be placed first at the end."""
    chance, queue = shop.fitter.chance, shop.queue[: shop.state[0].waiting]
    criterion = uniform(chance)
    for count in range(len(queue)):
        order = queue[count].order
        urgency = _urgency(instance, shop, order, criterion)
        rank = count
        while rank > 0 and _goes_first(instance, queue[rank - 1], order, urgency, by_rank):
            queue[rank] = queue[rank - 1]
            rank -= 1
        queue[rank].order, queue[rank].urgency = order, urgency


@inlined
def _goes_first(
    instance: Instance, other: Record, order: int, urgency: float, by_rank: bool
) -> bool:
    one, two = instance.orders[other.order], instance.orders[order]
    if one.required != two.required:
        return bool(one.required)
    if by_rank and instance.may_drop and one.priority != two.priority:
        return bool(one.priority > two.priority)
    return bool(other.urgency > urgency)


@inlined
def _urgency(instance: Instance, shop: Workshop, order: int, criterion: float) -> float:
    first = instance.nodes[instance.orders[order].first]
    last = instance.nodes[instance.orders[order].last]
    van = instance.vehicles[0]
    home = instance.nodes[van.start].place
    remoteness = leg(instance, van.cost, home, first.place) + leg(
        instance, van.cost, home, last.place
    )
    if criterion < 0.15:
        return remoteness
    if criterion < 0.2:
        return -remoteness
    if criterion < 0.3 and first.place != last.place:
        return leg(instance, van.cost, first.place, last.place)
    if criterion < 0.45 and first.closes < FOREVER:
        return float(first.opens - first.closes + last.opens - last.closes)
    if criterion < 0.5 and first.closes < FOREVER:
        return float(-first.opens)
    if criterion < 0.55 and first.closes < FOREVER:
        return float(last.closes)
    if 0.55 <= criterion < 0.65 and instance.loaded:
        return float(abs(instance.load_change[instance.orders[order].last, 0]))
    return uniform(shop.fitter.chance)


@subroutine
def place_next(instance: Instance, shop: Workshop, limit: float, may_force: bool) -> float:
    """Place the order at the end of the queue. Returns the price, or `FOREVER` if it stays out."""
    plan, fitter, state = shop.plan, shop.fitter, shop.state[0]
    state.waiting -= 1
    order = shop.queue[state.waiting].order
    is_choosy = not may_force and len(plan.tours) > 6 and uniform(fitter.chance) >= state.tune[17]
    if is_choosy:
        _pass_over_far_tours(instance, shop, order)
    found = find_placement(instance, plan, fitter, order, limit)
    if is_choosy:
        fitter.passed_over[:] = False
    if not found and may_force and must_serve(instance, order):
        found = force_placement(instance, plan, fitter, order)
    if not found:
        return FOREVER
    put_in(instance, plan, order, fitter.placements[0])
    return float(fitter.placements[0].price)


@inlined
def place_next_anywhere(instance: Instance, shop: Workshop) -> None:
    """Give the next order to a vehicle drawn at random, if it fits there.

    A vehicle that pays only for several orders together is never the cheapest for the first.
    """
    fitter, state = shop.fitter, shop.state[0]
    if state.waiting == 0:
        return
    order = shop.queue[state.waiting - 1].order
    fitter.passed_over[:] = True
    fitter.passed_over[below(fitter.chance, len(instance.vehicles))] = False
    if find_placement(instance, shop.plan, fitter, order, FOREVER):
        put_in(instance, shop.plan, order, fitter.placements[0])
        state.waiting -= 1
    fitter.passed_over[:] = False


@inlined
def _pass_over_far_tours(instance: Instance, shop: Workshop, order: int) -> None:
    plan, passed_over = shop.plan, shop.fitter.passed_over
    for vehicle in range(len(plan.tours)):
        tour = plan.tours[vehicle]
        passed_over[vehicle] = (tour.size > 0) & (tour.saved_size == NONE)
    for stop in range(instance.orders[order].first, instance.orders[order].last + 1):
        list_neighbours(instance, shop.movable, stop, shop.neighbours[stop])
        for neighbour in shop.neighbours[stop, : int(shop.state[0].tune[18])]:
            vehicle = plan.tour_of[instance.nodes[neighbour].order]
            if vehicle != NONE:
                passed_over[vehicle] = False
