"""Steps of ruin and recreate, accepted by simulated annealing."""

from typing import NamedTuple

from app.solver.arrays import Record
from app.solver.chance import below, exponential, uniform
from app.solver.compiling import inlined, kernel
from app.solver.editing import commit, put_aside, undo
from app.solver.instance import FOREVER, Instance
from app.solver.model import Objective
from app.solver.plan import must_serve, score_of
from app.solver.rebuilding.placements import BLINK
from app.solver.rebuilding.queueing import retry_some, sort_queue
from app.solver.rebuilding.rearranging import rearrange
from app.solver.rebuilding.recreate import place_next, place_next_anywhere
from app.solver.rebuilding.ruin import choose_centre, remove_strings
from app.solver.rebuilding.workshop import Workshop
from app.solver.score import FAULTS, Score, Snapshot, compare, is_better, read_score

WILD_BLINK = 0.3
MOST_RETRIED = 3  # of the orders that are out
# Shares of the steps.
MAKING_ROOM = 0.5
REARRANGING, REARRANGING_WITHOUT_WINDOWS = 0.1, 0.5
ANY_VEHICLE = 0.2


class _Stake(NamedTuple):
    """How much of the queue may stay out with the plan no worse for it."""

    priority: float
    weight: float


@kernel
def anneal(instance: Instance, shop: Workshop, best: Snapshot, steps: int) -> int:
    plan, state, chance = shop.plan, shop.state[0], shop.fitter.chance
    current = score_of(instance, plan)
    for _ in range(steps):
        state.temperature *= state.cooling
        threshold = _energy(instance, shop, current) + state.temperature * exponential(chance)
        if _rebuild(instance, shop, current, threshold):
            score = score_of(instance, plan)
            if is_better(score, read_score(best.score)):
                put_aside(plan, score, best)
            if _is_accepted(instance, shop, score, current, threshold):
                commit(plan)
                current = score
        undo(instance, plan)
    return steps


@inlined
def _rebuild(instance: Instance, shop: Workshop, current: Score, threshold: float) -> bool:
    """One ruin and recreate. Returns whether it may be worth accepting."""
    chance = shop.fitter.chance
    # A small problem has few placements, and needs bolder steps to see them all.
    is_wild = uniform(chance) * len(shop.movable) < 3
    shop.fitter.terms[0].blink = WILD_BLINK if is_wild else BLINK
    shop.state[0].waiting = 0
    if current.missing + current.dropped > 0:
        retry_some(shop, below(chance, MOST_RETRIED + 1))
    stake = _Stake(0.0, 0.0)
    for entry in shop.queue[: shop.state[0].waiting]:
        stake = _add_stake(stake, instance.orders[entry.order], 1.0)

    centre = choose_centre(instance, shop, MAKING_ROOM)
    if uniform(chance) >= (REARRANGING if instance.timed else REARRANGING_WITHOUT_WINDOWS):
        remove_strings(instance, shop, centre)
    elif not rearrange(instance, shop, centre):
        return False
    sort_queue(instance, shop, uniform(chance) < 0.5)
    if len(instance.vehicles) > 1 and uniform(chance) < ANY_VEHICLE:
        place_next_anywhere(instance, shop)

    if current.missing + current.violations > 0 or is_wild:
        while shop.state[0].waiting > 0:
            place_next(instance, shop, FOREVER, True)
        return True
    allowance = threshold - _energy(instance, shop, score_of(instance, shop.plan))
    return _recreate_within(instance, shop, stake, allowance)


@inlined
def _recreate_within(instance: Instance, shop: Workshop, stake: _Stake, allowance: float) -> bool:
    """Give up as soon as more is left out than before, or as much at too high a cost."""
    while shop.state[0].waiting > 0:
        order = shop.queue[shop.state[0].waiting - 1].order
        limit = FOREVER if stake > (0.0, 0.0) else allowance
        price = place_next(instance, shop, limit, False) if limit > 0 else FOREVER
        if price < FOREVER:
            allowance -= price
        else:
            stake = _add_stake(stake, instance.orders[order], -1.0)
            if stake < (0.0, 0.0) or must_serve(instance, order):
                return False
    return True


@inlined
def _add_stake(stake: _Stake, order: Record, sign: float) -> _Stake:
    return _Stake(stake.priority + sign * order.priority, stake.weight + sign * order.weight)


@inlined
def _is_accepted(
    instance: Instance, shop: Workshop, score: Score, current: Score, threshold: float
) -> bool:
    verdict = compare(score, current, FAULTS)
    if verdict == 0:
        return _energy(instance, shop, score) < threshold
    has_same_out = (score.missing, score.priority, score.dropped) == (
        current.missing,
        current.priority,
        current.dropped,
    )
    if verdict > 0 and has_same_out and score.violations == current.violations:
        # Only the excess has grown, and it is annealed as the cost is.
        growth = (score.excess - current.excess) * instance.typical_cost / instance.typical_time
        return growth < threshold - _energy(instance, shop, current)
    return verdict < 0


@inlined
def _energy(instance: Instance, shop: Workshop, score: Score) -> float:
    """Most steps leave a makespan or a duration as it is, so travel shows the way."""
    if instance.objective == Objective.TRAVEL.value:
        return score.cost
    return float(score.cost + shop.fitter.terms[0].travel_weight * score.travel_time)
