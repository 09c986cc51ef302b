"""Ruin and recreate that cares only for getting every order in, whatever the cost.

An order gathers absences for as long as it is out. A step is accepted if it leaves fewer orders
out, or orders with fewer absences, so the hard ones work their way in and the easy ones follow.
"""

from app.solver.chance import exponential, uniform
from app.solver.compiling import inlined, kernel
from app.solver.editing import commit, put_aside, undo
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.plan import score_of
from app.solver.rebuilding.recreate import place_next, retry_some, sort_queue
from app.solver.rebuilding.ruin import choose_centre, remove_strings, remove_tour
from app.solver.rebuilding.workshop import Workshop
from app.solver.score import Snapshot, is_better, read_score

BLINK = 0.01


@kernel
def pack(instance: Instance, shop: Workshop, best: Snapshot, steps: int) -> int:
    """Stops early once no order is out. Returns the steps taken."""
    plan, chance = shop.plan, shop.fitter.chance
    shop.fitter.terms[0].blink = BLINK
    tune = shop.state[0].tune
    current = score_of(instance, plan)
    for step in range(steps):
        out, absences = _absences(shop)
        if out == 0:
            return step
        retry_some(shop, int(tune[22]))
        centre = choose_centre(instance, shop, tune[6])
        remove_strings(instance, shop, centre, tune[14])
        sort_queue(instance, shop, uniform(chance) < 0.5)
        if uniform(chance) < tune[16]:
            _absent_first(shop)

        failures, failed_absences = 0, 0.0
        while shop.state[0].waiting > 0 and (failures < out or failed_absences <= absences):
            if place_next(instance, shop, FOREVER, False) >= FOREVER:
                failures += 1
                failed_absences += shop.absences[shop.queue[shop.state[0].waiting].order]

        now_out, now_absences = _absences(shop)
        score = score_of(instance, plan)
        leeway = tune[15] * current.travel_time / len(shop.movable) * exponential(chance)
        is_level = tune[15] > 0 and now_out == out and now_absences == absences
        if (
            now_out < out
            or now_absences < absences
            or (is_level and score.travel_time < current.travel_time + leeway)
        ):
            commit(plan)
            current = score
            if is_better(score, read_score(best.score)):
                put_aside(plan, score, best)
        undo(instance, plan)
        for order_index in range(len(plan.tour_of)):
            if plan.tour_of[order_index] == NONE:
                shop.absences[order_index] += (
                    1 + instance.may_drop * instance.orders[order_index].priority
                )
    return steps


@kernel
def give_up_tour(instance: Instance, shop: Workshop, vehicle: int) -> None:
    shop.state[0].waiting = 0
    remove_tour(instance, shop, vehicle)
    commit(shop.plan)


@inlined
def _absent_first(shop: Workshop) -> None:
    queue = shop.queue[: shop.state[0].waiting]
    for count in range(len(queue)):
        order, rank = queue[count].order, count
        while rank > 0 and shop.absences[queue[rank - 1].order] > shop.absences[order]:
            queue[rank].order = queue[rank - 1].order
            rank -= 1
        queue[rank].order = order


@inlined
def _absences(shop: Workshop) -> tuple[int, float]:
    out, absences = 0, 0.0
    for order in range(len(shop.plan.tour_of)):
        if shop.plan.tour_of[order] == NONE:
            out += 1
            absences += shop.absences[order]
    return out, absences
