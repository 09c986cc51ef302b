"""Puts the waiting orders back into the tours, one at a time."""

from app.solver.chance import below, uniform
from app.solver.compiling import inlined, subroutine
from app.solver.editing import put_in
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.plan import must_serve
from app.solver.rebuilding.forcing import force_placement
from app.solver.rebuilding.insertion import find_placement
from app.solver.rebuilding.neighbours import list_neighbours
from app.solver.rebuilding.workshop import Workshop

FEW_VEHICLES = 6  # in a larger fleet, an order is mostly tried only in the tours near it
NEAR_STOPS = 16
FULL_SEARCH_SHARE = 0.05


@subroutine
def place_next(instance: Instance, shop: Workshop, limit: float, may_force: bool) -> float:
    """Place the order at the end of the queue. Returns the price, or `FOREVER` if it stays out."""
    plan, fitter, state = shop.plan, shop.fitter, shop.state[0]
    state.waiting -= 1
    order = shop.queue[state.waiting].order
    is_choosy = (
        not may_force
        and len(plan.tours) > FEW_VEHICLES
        and uniform(fitter.chance) >= FULL_SEARCH_SHARE
    )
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
    """Those remain that are idle, have just changed, or hold a stop near one of the order's."""
    plan, passed_over = shop.plan, shop.fitter.passed_over
    for vehicle in range(len(plan.tours)):
        tour = plan.tours[vehicle]
        passed_over[vehicle] = (tour.size > 0) & (not tour.has_changed)
    for stop in range(instance.orders[order].first, instance.orders[order].last + 1):
        list_neighbours(instance, shop.movable, stop, shop.neighbours[stop])
        for neighbour in shop.neighbours[stop, :NEAR_STOPS]:
            vehicle = plan.tour_of[instance.nodes[neighbour].order]
            if vehicle != NONE:
                passed_over[vehicle] = False
