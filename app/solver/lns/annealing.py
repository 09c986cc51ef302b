"""Steps of ruin and recreate, accepted by simulated annealing."""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.random import below, exponential, uniform
from app.solver.lns.cheapest_insertion import BLINK
from app.solver.lns.fleet_moves import hand_to_cheaper_vehicles
from app.solver.lns.optional_orders import retry_declined
from app.solver.lns.recreate import (
    Stake,
    insert_any_chain,
    insert_next_at_random,
    recreate_at_any_cost,
    recreate_within,
    stake_in_bank,
    tidy_up,
)
from app.solver.lns.related_orders import retry_related
from app.solver.lns.request_bank import any_ranking, retry_some, sort_bank
from app.solver.lns.ruin import CLUSTERS, FLEET, choose_move, ruin, widen_ruin
from app.solver.lns.state import LnsState, aim_at_plan, cost_change
from app.solver.lns.string_removal import choose_centre
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.tour import is_feasible
from app.solver.plan.best import keep_if_best, note_changes
from app.solver.plan.editing import commit, undo
from app.solver.plan.score import FAULTS, Score, compare, read_score
from app.solver.plan.totals import score_of
from app.solver.rules.balance import NARROWEST_BAND

WILD_BLINK = 0.3
MOST_RETRIED = 3  # of the orders that are out
MOST_DECLINED_RETRIED = 8
# Shares of the steps.
MAKING_ROOM = 0.5
ANY_VEHICLE, ANY_VEHICLE_FOR_CLUSTERS = 0.1, 0.5
CHAINS = 0.1


@subroutine
def anneal(instance: Instance, state: LnsState, steps: int) -> int:
    plan, control, guidance = state.plan, state.control[0], state.inserter.guidance[0]
    for step in range(steps):
        if control.halts:
            return step
        current = read_score(plan.totals)
        control.temperature *= control.cooling
        guidance.band = max(guidance.band * control.narrowing, NARROWEST_BAND)
        leeway = control.temperature * exponential(state.random)
        if _ruin_and_recreate(instance, state, current, leeway):
            score = score_of(instance, plan)
            is_accepted = _is_accepted(instance, state, score, current, leeway)
            if keep_if_best(plan, state.best, score):
                aim_at_plan(instance, state)
            if is_accepted:
                note_changes(plan, state.best)
                commit(instance, plan)
        undo(instance, plan)
    return steps


@inlined
def _ruin_and_recreate(instance: Instance, state: LnsState, current: Score, leeway: float) -> bool:
    """Whether the result may be worth accepting."""
    random, move = state.random, choose_move(instance, state)
    # A small problem has few placements, and needs bolder steps to see them all.
    is_wild = uniform(random) * len(state.neighbours.movable) < 3
    state.inserter.blink[0] = WILD_BLINK if is_wild else BLINK

    retry_some(state, 0 if move == FLEET else below(random, MOST_RETRIED + 1))
    retry_related(instance, state)
    stake, centre = stake_in_bank(instance, state), choose_centre(instance, state, MAKING_ROOM)
    if not ruin(instance, state, move, centre, leeway):
        return False
    if instance.has_penalties:
        most = len(instance.orders) if move in (CLUSTERS, FLEET) else MOST_DECLINED_RETRIED
        retry_declined(instance, state, centre, most)
    widen_ruin(instance, state)
    sort_bank(instance, state, any_ranking(state), uniform(random) < 0.5)

    is_broken = current.missing > 0 or _has_ruined_a_broken_tour(state)
    may_need_chain = not instance.metric and (
        is_broken or is_wild or current.dropped > 0 or instance.has_penalties
    )
    if may_need_chain and uniform(random) < CHAINS:
        insert_any_chain(instance, state)
        stake = Stake(FOREVER, FOREVER)  # unknown now
    any_vehicle = ANY_VEHICLE_FOR_CLUSTERS if move == CLUSTERS else ANY_VEHICLE
    if len(instance.vehicles) > 1 and uniform(random) < any_vehicle:
        insert_next_at_random(instance, state)

    hands_over = move == FLEET and instance.type_count > 1
    if is_broken or is_wild:
        recreate_at_any_cost(instance, state)
    elif not recreate_within(instance, state, stake, FOREVER if hands_over else leeway):
        return False
    tidy_up(instance, state)
    if hands_over:
        hand_to_cheaper_vehicles(instance, state)
    return True


@inlined
def _has_ruined_a_broken_tour(state: LnsState) -> bool:
    plan, is_broken = state.plan, False
    for vehicle in members(plan.touched):
        is_broken |= not is_feasible(plan.saved_summaries[vehicle])
    return is_broken


@inlined
def _is_accepted(
    instance: Instance, state: LnsState, score: Score, current: Score, leeway: float
) -> bool:
    verdict = compare(score, current, FAULTS)
    if verdict == 0:
        return cost_change(instance, state) < leeway
    has_same_out = (score.priority, score.dropped) == (current.priority, current.dropped)
    if verdict > 0 and has_same_out and score[:4] == current[:4]:
        # Only the excess has grown, and it is annealed as the cost is.
        growth = (score.excess - current.excess) * instance.typical_cost / instance.typical_time
        return growth < leeway
    return verdict < 0
