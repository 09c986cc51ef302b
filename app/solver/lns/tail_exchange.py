"""2-opt* under time windows: two tours exchange their tails where that parts no pair.

Few such exchanges are in time, so they are looked for instead of drawn (Potvin and Rousseau 1995).
"""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.random import uniform
from app.solver.jit.stamped_set import chosen, start_afresh
from app.solver.lns.candidates import add_tours_near
from app.solver.lns.segment_moves import MOST_MISFITS, shed_misfits, swap_tails
from app.solver.lns.state import LnsState
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg
from app.solver.model.tour import Tour
from app.solver.plan.plan import tour_of, vehicle_at

BLINK = 0.2  # the chance of overlooking an exchange


@subroutine
def exchange_tails(instance: Instance, state: LnsState, stop: int, leeway: float) -> bool:
    """Whether one soon after the stop was made, as its legs add less than the leeway."""
    plan, vehicle = state.plan, vehicle_at(instance, state.plan, stop)
    if vehicle < 0:
        return False
    tour = tour_of(instance, plan, vehicle)
    here = _next_cut(instance, tour, plan.tours.position_of[stop] - 1)
    least, partner, there = leeway, NONE, 0
    start_afresh(state.candidates)
    add_tours_near(instance, state, instance.orders[instance.nodes[stop].order])
    for number in chosen(state.candidates):
        other, aboard = tour_of(instance, plan, number), 0
        for cut in range(other.summary.size + 1 if number != vehicle else 0):
            if other.visits[cut].departure > tour.visits[here + 1].latest:
                break
            aboard += _pairs_boarding(instance, other, cut)
            is_whole = (here == 0 and cut == 0) or (
                here == tour.summary.size and cut == other.summary.size
            )
            if aboard == 0 and cut >= other.vehicle.locked_count and not is_whole:
                added = _link(instance, tour, here, other, cut)
                added += _link(instance, other, cut, tour, here)
                if added < least and uniform(state.random) > BLINK:
                    least, partner, there = added, int(number), cut
    if partner != NONE:
        waiting = state.control[0].waiting
        swap_tails(instance, state, tour, here, tour_of(instance, plan, partner), there)
        shed_misfits(instance, state, waiting + MOST_MISFITS)
    return partner != NONE


@inlined
def _next_cut(instance: Instance, tour: Tour, first: int) -> int:
    """The first position from this one on that no pair rides past."""
    aboard = 0
    for position in range(tour.summary.size):
        aboard += _pairs_boarding(instance, tour, position)
        if aboard == 0 and position >= first:
            return position
    return int(tour.summary.size)


@inlined
def _pairs_boarding(instance: Instance, tour: Tour, position: int) -> int:
    node = instance.nodes[tour.visits[position].node]
    return int(node.delivery != NONE) - int(node.pickup != NONE)


@subroutine
def _link(instance: Instance, head: Tour, here: int, tail: Tour, there: int) -> float:
    """The added cost if one tour goes on with the other's tail; `FOREVER` if that is late."""
    last, first = head.visits[here], tail.visits[there + 1]
    drive = leg(instance, head.vehicle.time, last.place, first.place)
    if last.departure + drive + instance.nodes[first.node].service > first.latest:
        return FOREVER
    return float(leg(instance, head.vehicle.cost, last.place, first.place) - last.leg)
