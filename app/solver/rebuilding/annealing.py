"""Steps of ruin and recreate, accepted by simulated annealing."""

from app.solver.chance import below, exponential, uniform
from app.solver.compiling import inlined, kernel
from app.solver.editing import commit, put_aside, undo
from app.solver.instance import FOREVER, Instance
from app.solver.model import Objective
from app.solver.plan import score_of
from app.solver.rebuilding.rearranging import rearrange
from app.solver.rebuilding.recreate import place_next, retry_some, sort_queue
from app.solver.rebuilding.ruin import remove_strings
from app.solver.rebuilding.workshop import Workshop
from app.solver.score import FAULTS, Score, Snapshot, compare, is_better, read_score

BLINK = 0.01
WILD_BLINK = 0.3
REARRANGING_SHARE = 0.1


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
    """One ruin and recreate. It is given up as soon as it can no longer be accepted."""
    chance = shop.fitter.chance
    # A small problem has few placements, and needs bolder steps to see them all.
    is_wild = uniform(chance) * len(shop.movable) < 3
    shop.fitter.terms[0].blink = WILD_BLINK if is_wild else shop.state[0].tune[5]
    is_flawless = retry_some(shop) == 0 and current.violations == 0 and current.missing == 0
    centre = shop.movable[below(chance, len(shop.movable))]
    if uniform(chance) >= shop.state[0].tune[4]:
        remove_strings(instance, shop, centre)
    elif not rearrange(instance, shop, centre):
        return False
    sort_queue(instance, shop, uniform(chance) < 0.5)

    if not is_flawless or is_wild:
        while shop.state[0].waiting > 0:
            place_next(instance, shop, FOREVER, is_wild or current.violations + current.missing > 0)
        return True
    allowance = threshold - _energy(instance, shop, score_of(instance, shop.plan))
    while shop.state[0].waiting > 0 and allowance > 0:
        allowance -= place_next(instance, shop, allowance, False)
    return allowance > 0


@inlined
def _is_accepted(
    instance: Instance, shop: Workshop, score: Score, current: Score, threshold: float
) -> bool:
    verdict = compare(score, current, FAULTS)
    if verdict == 0:
        return _energy(instance, shop, score) < threshold
    if verdict > 0 and score[:2] == current[:2] and score[3:5] == current[3:5]:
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
