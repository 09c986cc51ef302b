"""Steps of ruin and recreate, accepted by simulated annealing."""

from typing import NamedTuple

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.random import below, exponential, uniform
from app.solver.lns.cheapest_insertion import BLINK
from app.solver.lns.cluster_removal import remove_clusters
from app.solver.lns.fleet_moves import change_fleet, hand_to_cheaper_vehicles
from app.solver.lns.recreate import (
    insert_any_chain,
    insert_anywhere,
    insert_near,
    insert_next_at_random,
)
from app.solver.lns.request_bank import any_ranking, retry_some, sort_bank, waiting, withdraw
from app.solver.lns.segment_moves import move_segment
from app.solver.lns.state import LnsState, cost_change
from app.solver.lns.string_removal import choose_centre, remove_strings
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.tour import is_feasible
from app.solver.plan.best import keep_if_best, note_changes
from app.solver.plan.editing import commit, undo
from app.solver.plan.plan import must_serve
from app.solver.plan.score import FAULTS, Score, compare, read_score
from app.solver.plan.totals import score_of
from app.solver.rules.makespan import makespan_of

WILD_BLINK = 0.3
MOST_RETRIED = 3  # of the orders that are out
# Shares of the steps.
MAKING_ROOM = 0.5
SEGMENT_MOVES, SEGMENT_MOVES_WITHOUT_DEADLINES = 0.1, 0.5
ANY_VEHICLE, ANY_VEHICLE_FOR_CLUSTERS = 0.1, 0.5
CHAINS = 0.1
FLEET_MOVES, FLEET_MOVES_IF_MIXED = 0.3, 0.8  # of the large moves; the others remove clusters


class _Stake(NamedTuple):
    """How much of the bank may stay out with the plan no worse for it."""

    priority: float
    weight: float


@subroutine
def anneal(instance: Instance, state: LnsState, steps: int) -> int:
    plan, control = state.plan, state.control[0]
    for _ in range(steps):
        current = read_score(plan.totals)
        control.temperature *= control.cooling
        leeway = control.temperature * exponential(state.random)
        if _ruin_and_recreate(instance, state, current, leeway):
            score = score_of(instance, plan)
            is_accepted = _is_accepted(instance, state, score, current, leeway)
            if keep_if_best(plan, state.best, score):
                state.inserter.guidance[0].makespan = makespan_of(instance, plan.tours.summaries)
            if is_accepted:
                note_changes(plan, state.best)
                commit(instance, plan)
        undo(instance, plan)
    return steps


@inlined
def _ruin_and_recreate(instance: Instance, state: LnsState, current: Score, leeway: float) -> bool:
    """Whether the result may be worth accepting."""
    random, control, is_mixed = state.random, state.control[0], instance.type_count > 1
    # A small problem has few placements, and needs bolder steps to see them all.
    is_wild = uniform(random) * len(state.neighbours.movable) < 3
    state.inserter.blink[0] = WILD_BLINK if is_wild else BLINK
    control.credit += control.credit_a_step
    is_large = control.credit > 0 and len(instance.vehicles) > 1
    changes_fleet = is_large and uniform(random) < (
        FLEET_MOVES_IF_MIXED if is_mixed else FLEET_MOVES
    )

    retry_some(state, 0 if changes_fleet else below(random, MOST_RETRIED + 1))
    stake = _Stake(0.0, 0.0)
    for request in waiting(state):
        stake = _add_stake(stake, instance.orders[request.order], 1.0)
    centre, is_ruined = choose_centre(instance, state, MAKING_ROOM), True
    segment_moves = SEGMENT_MOVES if instance.has_deadlines else SEGMENT_MOVES_WITHOUT_DEADLINES
    if changes_fleet:
        is_ruined = change_fleet(instance, state, centre, leeway)
    elif is_large:
        remove_clusters(instance, state, centre)
    elif uniform(random) < segment_moves:
        is_ruined = move_segment(instance, state, centre)
    else:
        remove_strings(instance, state, centre)
    control.credit = min(control.credit, 0.0) - (1 + control.waiting) * is_large
    if not is_ruined:
        return False

    is_broken = current.missing > 0 or _has_ruined_a_broken_tour(state)
    sort_bank(instance, state, any_ranking(state), uniform(random) < 0.5)
    may_need_chain = not instance.metric and (is_broken or is_wild or current.dropped > 0)
    if may_need_chain and uniform(random) < CHAINS:
        insert_any_chain(instance, state)
        stake = _Stake(FOREVER, FOREVER)  # unknown now
    any_vehicle = ANY_VEHICLE_FOR_CLUSTERS if is_large and not changes_fleet else ANY_VEHICLE
    if len(instance.vehicles) > 1 and uniform(random) < any_vehicle:
        insert_next_at_random(instance, state)

    hands_over = changes_fleet and is_mixed
    if is_broken or is_wild:
        while control.waiting > 0:
            order = withdraw(state)
            if insert_near(instance, state, order, FOREVER) >= FOREVER and must_serve(
                instance, order
            ):
                insert_anywhere(instance, state, order)
    else:
        allowance = FOREVER if hands_over else leeway - cost_change(instance, state)
        if not _recreate_within(instance, state, stake, allowance):
            return False
    if hands_over:
        hand_to_cheaper_vehicles(instance, state)
    return True


@inlined
def _recreate_within(instance: Instance, state: LnsState, stake: _Stake, allowance: float) -> bool:
    """Gives up as soon as more is left out than before, or as much at too high a cost."""
    while state.control[0].waiting > 0:
        order = withdraw(state)
        limit = FOREVER if stake > (0.0, 0.0) else allowance
        price = insert_near(instance, state, order, limit) if limit > 0 else FOREVER
        if price < FOREVER:
            allowance -= price
        else:
            stake = _add_stake(stake, instance.orders[order], -1.0)
            if stake < (0.0, 0.0) or must_serve(instance, order):
                return False
    return True


@inlined
def _has_ruined_a_broken_tour(state: LnsState) -> bool:
    plan, is_broken = state.plan, False
    for vehicle in members(plan.touched):
        is_broken |= not is_feasible(plan.saved_summaries[vehicle])
    return is_broken


@inlined
def _add_stake(stake: _Stake, order: Record, sign: float) -> _Stake:
    return _Stake(stake.priority + sign * order.priority, stake.weight + sign * order.weight)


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
