"""Takes strings of stops, with their partners, out of the tours around one stop."""

from app.solver.chance import below, uniform
from app.solver.compiling import inlined, subroutine
from app.solver.editing import close_up
from app.solver.instance import NONE, Instance
from app.solver.rebuilding.insertion import tours_used
from app.solver.rebuilding.neighbours import list_neighbours
from app.solver.rebuilding.workshop import Workshop, take_out

FEWEST_STOPS, MOST_STOPS = 10.0, 30.0  # removed on average; between them, a tenth of a tour
MOST_SPARED = 10
SPLIT_SHARE = 0.5  # of strings that leave some stops in their middle


@inlined
def choose_centre(instance: Instance, shop: Workshop, share_for_waiting: float) -> int:
    """Any stop, or one of an order in the queue, to make room for it."""
    chance, waiting = shop.fitter.chance, shop.state[0].waiting
    if waiting == 0 or uniform(chance) >= share_for_waiting:
        return int(shop.movable[below(chance, len(shop.movable))])
    order = instance.orders[shop.queue[below(chance, waiting)].order]
    return int(order.first + below(chance, order.last - order.first + 1))


@subroutine
def remove_strings(instance: Instance, shop: Workshop, centre: int) -> None:
    """Christiaens and Vanden Berghe's string removal (2020)."""
    plan, chance = shop.plan, shop.fitter.chance
    used = max(tours_used(plan), 1)
    tour_size = len(shop.movable) / used
    mean_stops = min(max(tour_size / 10, FEWEST_STOPS), MOST_STOPS)
    longest = min(mean_stops, tour_size)
    strings = 1 + int(uniform(chance) * (4 * mean_stops / (1 + longest) - 1))
    # With few tours there are not enough to give one string each.
    may_repeat = uniform(chance) * used < 2

    list_neighbours(instance, shop.movable, centre, shop.neighbours[centre])
    for stop in shop.neighbours[centre]:
        vehicle = plan.tour_of[instance.nodes[stop].order]
        if vehicle == NONE or (plan.tours[vehicle].has_changed and not may_repeat):
            continue
        _remove_string(instance, shop, vehicle, plan.position_of[stop], longest)
        strings -= 1
        if strings == 0:
            break
    for vehicle in range(len(plan.tours)):
        if plan.tours[vehicle].has_changed:
            close_up(instance, plan, vehicle)


@inlined
def _remove_string(
    instance: Instance, shop: Workshop, vehicle: int, through: int, longest: float
) -> None:
    chance = shop.fitter.chance
    lowest, highest = instance.vehicles[vehicle].locked_count + 1, shop.plan.tours[vehicle].size
    size = highest - lowest + 1
    length = 1 + int(uniform(chance) * min(size, longest))
    spared = 0
    if 1 < length < size and uniform(chance) < SPLIT_SHARE:
        spared = 1 + below(chance, min(size - length, MOST_SPARED))
    span = length + spared
    begins = min(max(through - below(chance, span), lowest), highest - span + 1)
    spared_from = begins + 1 + below(chance, length - 1)
    for position in range(begins, begins + span):
        if not spared_from <= position < spared_from + spared:
            take_out(shop, instance.nodes[shop.plan.visits[vehicle, position].node].order)


@subroutine
def remove_tour(instance: Instance, shop: Workshop, vehicle: int) -> None:
    tour = shop.plan.tours[vehicle]
    for visit in shop.plan.visits[vehicle, 1 : tour.size + 1]:
        take_out(shop, instance.nodes[visit.node].order)
    close_up(instance, shop.plan, vehicle)
