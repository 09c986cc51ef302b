"""A rollout for a fleet, or for orders that may be dropped: the tours one after another.

A vehicle is bound only by the orders that it has aboard. It always knows a valid way to deliver
them, its *tail*, and a move is legal if the tail can be kept valid. That takes a full timetable,
so moves are screened by their own windows and loads, and only the one drawn is checked.
"""

from app.solver.arrays import Array, Record
from app.solver.assessment import assess
from app.solver.compiling import inlined, subroutine
from app.solver.editing import commit, set_tour
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE
from app.solver.nrpa.policy import HEADER, draw, note_step
from app.solver.plan import SETTLED, must_serve, score_of
from app.solver.rebuilding.recreate import place_next
from app.solver.rebuilding.workshop import Workshop, enqueue
from app.solver.rules import fits
from app.solver.score import Score
from app.solver.walk import Walk, walk_on


@subroutine
def roll_out_fleet(
    instance: Instance, shop: Workshop, weights: Array, trace: Array
) -> tuple[Score, int]:
    """Leaves the tours in the workshop's plan. Returns their score and the length of the trace."""
    plan = shop.plan
    for order in range(len(plan.tour_of)):
        if plan.tour_of[order] != SETTLED:
            plan.tour_of[order] = NONE
    length = 0
    for vehicle in range(len(plan.tours)):
        length = _roll_out_tour(instance, shop, vehicle, weights, trace, length)

    shop.state[0].waiting = 0
    shop.fitter.terms[0].blink = 0.0
    for order in range(len(plan.tour_of)):
        if plan.tour_of[order] == NONE and must_serve(instance, order):
            enqueue(shop, order)
            place_next(instance, shop, FOREVER, True)
    commit(plan)
    return score_of(instance, plan), length


@inlined
def _roll_out_tour(
    instance: Instance, shop: Workshop, vehicle: int, weights: Array, trace: Array, length: int
) -> int:
    van, plan = instance.vehicles[vehicle], shop.plan
    set_tour(instance, plan, vehicle, shop.scratch[: _begin_tour(instance, van, shop.scratch)])
    made = van.locked_count  # the stops after these are the tail
    while True:
        origin = plan.visits[vehicle, made].node
        moves = trace[length + HEADER :]
        count = _screen_moves(instance, shop, vehicle, made, moves)
        while True:
            index = draw(weights[origin], moves, count, shop.fitter.chance)
            move = moves[index]
            if move == instance.stop_count or _make_move(instance, shop, vehicle, made, move):
                break
            count -= 1
            moves[index] = moves[count]
        length = note_step(trace, length, origin, move, count)
        if move == instance.stop_count:
            return length
        made += 1


@inlined
def _begin_tour(instance: Instance, van: Record, stops: Array) -> int:
    """The locked stops, and a tail of the deliveries that they leave to be made."""
    locked, size = instance.locked[van.first_locked :][: van.locked_count], van.locked_count
    for index in range(len(locked)):
        stops[index] = locked[index]
        node = instance.nodes[locked[index]]
        if node.delivery == NONE or instance.nodes[node.delivery].is_locked:
            continue
        if instance.orders[node.order].in_play:
            stops[size] = node.delivery
            size += 1
    return int(size)


@inlined
def _screen_moves(instance: Instance, shop: Workshop, vehicle: int, made: int, moves: Array) -> int:
    van, tour, visits = (
        instance.vehicles[vehicle],
        shop.plan.tours[vehicle],
        shop.plan.visits[vehicle],
    )
    count = 0
    for visit in visits[made + 1 : tour.size + 1]:
        moves[count] = visit.node
        count += 1
    if count == 0:
        moves[0], count = instance.stop_count, 1
    here = Walk(visits[made].place, visits[made].departure, 0.0, FOREVER)
    load = shop.plan.loads[visits[made].node]
    for index in range(len(instance.orders)):
        order = instance.orders[index]
        if shop.plan.tour_of[index] != NONE or not instance.eligible[index, vehicle]:
            continue
        walk = walk_on(instance, van, here, instance.nodes[order.first])
        if order.first < order.last:
            walk = walk_on(instance, van, walk, instance.nodes[order.last])
        walk = walk_on(instance, van, walk, instance.nodes[van.end])
        if walk.clock < FOREVER and fits(
            instance, vehicle, load, instance.load_change[order.first]
        ):
            moves[count] = order.first
            count += 1
    return count


@inlined
def _make_move(instance: Instance, shop: Workshop, vehicle: int, made: int, stop: int) -> bool:
    """Go to the stop next, unless no place in the tail is left for its delivery."""
    plan, node, stops = shop.plan, instance.nodes[stop], shop.plan.desk.sheet.stops
    tour, visits = plan.tours[vehicle], plan.visits[vehicle]
    if visits[made + 1].node == stop:
        return True
    size = 0
    for position in range(tour.size + 1):
        if position > 0 and visits[position].node != stop:
            stops[size] = visits[position].node
            size += 1
        if position == made:
            stops[size] = stop
            size += 1
    slot = size
    if node.delivery != NONE:
        stops[slot] = node.delivery
        size += 1
    while True:
        figures = assess(instance, plan.desk, vehicle, size, False)
        is_no_worse = (
            figures.violations <= tour.violations and figures.excess <= tour.excess + TOLERANCE
        )
        if is_no_worse and figures.gaps <= tour.gaps:
            set_tour(instance, plan, vehicle, stops[:size])
            return True
        if node.delivery == NONE or slot == made + 1:
            return False
        stops[slot], stops[slot - 1] = stops[slot - 1], stops[slot]
        slot -= 1
