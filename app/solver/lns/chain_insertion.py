"""Inserts several orders at once, for those that are possible only together.

Without the triangle inequality, one stop can be the only way to another, or the only way in time.
So a tour is continued at random from one of its visits, through its own stops and the bank's, by
legs that have a road and arrive in time.
"""

from app.solver.jit.arrays import Array
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.random import below, uniform
from app.solver.lns.request_bank import drop_inserted, waiting
from app.solver.lns.state import LnsState
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.tour import Tour, is_feasible
from app.solver.plan.editing import set_tour
from app.solver.plan.plan import tour_of, trial_on
from app.solver.rules.prefix import Prefix, drive_to
from app.solver.tour.summaries import copy_stops, is_no_worse, set_stops

STAY_ON_TOUR = 0.7  # the chance of going on to the tour's next visit, where that is possible


@subroutine
def insert_chain(instance: Instance, state: LnsState, vehicle: int) -> None:
    """The orders that it takes leave the bank."""
    plan, tour = state.plan, tour_of(instance, state.plan, vehicle)
    stops = plan.stops[: _draw_sequence(instance, state, tour, plan.stops)]
    if len(stops) <= tour.summary.size:
        return
    trial = trial_on(instance, plan, vehicle)
    set_stops(instance, trial, stops, not is_feasible(tour.summary))
    if is_no_worse(trial.summary, tour.summary):
        set_tour(instance, plan, vehicle, stops, True)
        drop_inserted(state)


@inlined
def _draw_sequence(instance: Instance, state: LnsState, tour: Tour, stops: Array) -> int:
    """Returns how many stops it has, or zero at a dead end."""
    vehicle, size, ready = tour.vehicle, tour.summary.size, state.stops
    ready_count = aboard = 0
    for request in waiting(state):
        ready[ready_count] = instance.orders[request.order].first
        ready_count += instance.eligible[request.order, vehicle.number]
    position = vehicle.locked_count + below(state.random, size - vehicle.locked_count + 1)
    count = copy_stops(tour, 1, position, stops, 0)
    prefix = Prefix(tour.visits[position].place, tour.visits[position].departure, 0.0, FOREVER)
    while position <= size:
        stop = tour.visits[position + 1].node
        may_stay = position < size or (aboard == 0 and count > size)
        may_stay &= drive_to(instance, vehicle, prefix, instance.nodes[stop]).clock < FOREVER
        index = NONE
        if not may_stay or uniform(state.random) > STAY_ON_TOUR:
            index = _draw_within_reach(instance, state, tour, prefix, ready[:ready_count])
        if index != NONE:
            stop = ready[index]
            node = instance.nodes[stop]
            if node.delivery != NONE:
                ready[index], aboard = node.delivery, aboard + 1
            else:
                ready_count -= 1
                ready[index] = ready[ready_count]
                aboard -= stop > instance.orders[node.order].first
        elif not may_stay:
            return 0
        else:
            position += 1
        if position <= size:
            stops[count], count = stop, count + 1
            prefix = drive_to(instance, vehicle, prefix, instance.nodes[stop])
    return count


@inlined
def _draw_within_reach(
    instance: Instance, state: LnsState, tour: Tour, prefix: Prefix, ready: Array
) -> int:
    drawn, seen = NONE, 0
    for index in range(len(ready)):
        if drive_to(instance, tour.vehicle, prefix, instance.nodes[ready[index]]).clock < FOREVER:
            seen += 1
            if below(state.random, seen) == 0:
                drawn = index
    return drawn
