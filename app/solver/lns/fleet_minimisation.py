"""Ruin and recreate that aims at getting every order in, whatever the cost.

An order gathers absences whenever it is retried, and they raise the price of its staying out. So
the hard orders work their way in, and the easy ones follow (Christiaens and Vanden Berghe 2020).
That price is weighed against travel time, since short tours leave room.
"""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.random import exponential, uniform
from app.solver.lns.cheapest_insertion import BLINK
from app.solver.lns.ejection import eject_in_chain
from app.solver.lns.recreate import insert_any_chain, insert_near, tidy_up
from app.solver.lns.related_orders import retry_related
from app.solver.lns.repacking import NO_SLACK, repack
from app.solver.lns.request_bank import MOST_ABSENT, any_ranking, retry_some, sort_bank, withdraw
from app.solver.lns.ruin import widen_ruin
from app.solver.lns.state import LnsState
from app.solver.lns.string_removal import choose_centre, remove_strings
from app.solver.model.instance import FOREVER, Instance
from app.solver.plan.best import keep_if_best, note_changes
from app.solver.plan.editing import commit, undo
from app.solver.plan.plan import Plan, has_gone_out
from app.solver.plan.score import read_score
from app.solver.plan.totals import score_of

MOST_RETRIED = 3  # of the orders that are out
LEAST_LEG = 0.01  # of a typical one, for tours that hardly travel
# In mean legs.
TEMPERATURE = 0.4
PRICE_OUT, PRICE_AN_ABSENCE = 6.0, 0.04
# Shares of the steps.
MAKING_ROOM = 0.6
EJECTING = 0.5
MOST_ABSENT_FIRST = 0.8
CHAINS = 0.02
AT_ANY_TRAVEL = 0.06  # for where the only way in is far longer than the present legs


@subroutine
def fit_all_in(instance: Instance, state: LnsState, steps: int) -> int:
    """Returns the steps taken. It stops once no order is out, unless other threads go on."""
    plan, control = state.plan, state.control[0]
    state.inserter.blink[0] = BLINK
    for step in range(steps):
        out = len(members(plan.unassigned))
        if control.halts or (out == 0 and not control.is_one_of_several):
            return step
        current, is_repacking = read_score(plan.totals), uniform(state.random) < control.repacking
        mean_leg = max(current.travel_time / control.own_count, LEAST_LEG * instance.typical_time)
        leeway = TEMPERATURE * exponential(state.random)
        if uniform(state.random) < AT_ANY_TRAVEL:
            mean_leg, leeway = FOREVER, 0.0
        if _ruin_and_recreate(instance, state, is_repacking, mean_leg, leeway):
            score = score_of(instance, plan)
            more_out, dearer, more_size = _change_in_orders_out(instance, state)
            is_good = dearer + _added_travel(plan) / mean_leg < leeway or 0 < out == -more_out
            is_good |= is_repacking and more_size <= NO_SLACK
            if score.breaches <= current.breaches and score.violations <= current.violations:
                keep_if_best(plan, state.best, score)
                if is_good:
                    note_changes(plan, state.best)
                    commit(instance, plan)
        undo(instance, plan)
    return steps


@inlined
def _ruin_and_recreate(
    instance: Instance, state: LnsState, is_repacking: bool, mean_leg: float, leeway: float
) -> bool:
    """Gives up as soon as the result can no longer be accepted."""
    random, control, out = state.random, state.control[0], len(members(state.plan.unassigned))
    is_ejecting = out > 0 and not is_repacking and uniform(random) < EJECTING
    retry_some(state, 1 if is_ejecting else MOST_RETRIED)
    retry_related(instance, state)
    may_end = 0 < out <= control.waiting  # this step may get the last order in
    for request in state.bank[: control.waiting]:
        priority = instance.may_drop * instance.orders[request.order].priority
        state.absences[request.order] += 1 + priority
        leeway += _price_out(state, request.order)

    if is_ejecting:
        eject_in_chain(instance, state)
    elif is_repacking:
        repack(instance, state)
    else:
        remove_strings(instance, state, choose_centre(instance, state, MAKING_ROOM))
    widen_ruin(instance, state)
    ranking = MOST_ABSENT if uniform(random) < MOST_ABSENT_FIRST else any_ranking(state)
    sort_bank(instance, state, ranking, ranking != MOST_ABSENT and uniform(random) < 0.5)
    if not instance.metric and uniform(random) < CHAINS:
        insert_any_chain(instance, state)
    while control.waiting > 0:
        if not (may_end or is_repacking) and _added_travel(state.plan) > leeway * mean_leg:
            return False
        order = withdraw(state)
        price = insert_near(instance, state, order, instance.orders[order].joint_penalty)
        if price >= FOREVER and not instance.orders[order].is_optional:
            leeway, may_end = leeway - _price_out(state, order), False
    tidy_up(instance, state)
    return True


@inlined
def _price_out(state: LnsState, order: int) -> float:
    return float(PRICE_OUT + PRICE_AN_ABSENCE * state.absences[order])


@inlined
def _added_travel(plan: Plan) -> float:
    added = 0.0
    for vehicle in members(plan.touched):
        added += plan.tours.summaries[vehicle].travel_time
        added -= plan.saved_summaries[vehicle].travel_time
    return added


@inlined
def _change_in_orders_out(instance: Instance, state: LnsState) -> tuple[int, float, float]:
    """In their count, their price and their size."""
    plan, out, price, size = state.plan, 0, 0.0, 0.0
    for order in members(plan.moved):
        change = 0 if instance.orders[order].is_optional else has_gone_out(plan, order)
        out += change
        price += change * _price_out(state, order)
        size += change * state.order_sizes[order]
    return out, price, size
