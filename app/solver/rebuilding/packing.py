"""Ruin and recreate that aims at getting every order in, whatever the cost.

An order gathers absences for as long as it is out. A step is accepted if it leaves fewer orders
out, or orders with fewer absences, so the hard ones work their way in and the easy ones follow.
Where the same orders stay out, less travel is preferred, as it leaves more room.
"""

from app.solver.chance import exponential, uniform
from app.solver.compiling import inlined, kernel
from app.solver.editing import commit, put_aside, undo
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.plan import score_of
from app.solver.rebuilding.placements import BLINK
from app.solver.rebuilding.queueing import retry_some, sort_by_absences, sort_queue
from app.solver.rebuilding.recreate import place_next
from app.solver.rebuilding.ruin import choose_centre, remove_strings, remove_tour
from app.solver.rebuilding.workshop import Workshop
from app.solver.score import Snapshot, is_better, read_score

MOST_RETRIED = 12  # of the orders that are out
MAKING_ROOM = 0.6  # the share of steps that ruin around one of them
TEMPERATURE = 0.4  # in mean legs


@kernel
def pack(instance: Instance, shop: Workshop, best: Snapshot, steps: int) -> int:
    """Stops early once no order is out. Returns the steps taken."""
    plan = shop.plan
    shop.fitter.terms[0].blink = BLINK
    travel_time = score_of(instance, plan).travel_time
    for step in range(steps):
        out, absences = _absences(shop)
        if out == 0:
            return step
        _rebuild(instance, shop, out, absences)

        now_out, now_absences = _absences(shop)
        score = score_of(instance, plan)
        leeway = TEMPERATURE * travel_time / len(shop.movable) * exponential(shop.fitter.chance)
        is_level = now_out == out and now_absences == absences
        is_roomier = is_level and score.travel_time < travel_time + leeway
        if now_out < out or now_absences < absences or is_roomier:
            commit(plan)
            travel_time = score.travel_time
            if is_better(score, read_score(best.score)):
                put_aside(plan, score, best)
        undo(instance, plan)
        for order in range(len(plan.tour_of)):
            if plan.tour_of[order] == NONE:
                shop.absences[order] += 1 + instance.may_drop * instance.orders[order].priority
    return steps


@kernel
def give_up_tour(instance: Instance, shop: Workshop, vehicle: int) -> None:
    shop.state[0].waiting = 0
    remove_tour(instance, shop, vehicle)
    commit(shop.plan)


@inlined
def _rebuild(instance: Instance, shop: Workshop, out: int, absences: float) -> None:
    """One ruin and recreate, given up as soon as it can no longer be accepted."""
    chance, state = shop.fitter.chance, shop.state[0]
    retry_some(shop, MOST_RETRIED)
    remove_strings(instance, shop, choose_centre(instance, shop, MAKING_ROOM))
    sort_queue(instance, shop, uniform(chance) < 0.5)
    if uniform(chance) < 0.5:
        sort_by_absences(instance, shop)
    while state.waiting > 0 and (out > 0 or absences >= 0):
        if place_next(instance, shop, FOREVER, False) >= FOREVER:
            out -= 1
            absences -= shop.absences[shop.queue[state.waiting].order]


@inlined
def _absences(shop: Workshop) -> tuple[int, float]:
    out, absences = 0, 0.0
    for order in range(len(shop.plan.tour_of)):
        if shop.plan.tour_of[order] == NONE:
            out += 1
            absences += shop.absences[order]
    return out, absences
