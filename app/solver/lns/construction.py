"""The steps that make a whole plan of a partial or broken one."""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.stamped_set import choose, start_afresh
from app.solver.lns.candidates import choose_only
from app.solver.lns.cheapest_insertion import insert_cheapest
from app.solver.lns.optional_orders import commit_if_better
from app.solver.lns.recreate import insert_any_chain, insert_anywhere, tidy_up
from app.solver.lns.repair import shed_one
from app.solver.lns.request_bank import any_ranking, deposit, sort_bank, withdraw
from app.solver.lns.state import LnsState, aim_at_plan
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.relations import fellows_of, memberships_of
from app.solver.plan.editing import commit
from app.solver.plan.plan import has_gone_out, idle_of_type
from app.solver.plan.relations import ALL_OR_NONE, keep_all_relations
from app.solver.plan.score import Score
from app.solver.plan.totals import score_of

LONGEST_IN_HASTE = 500  # stops, as an insertion takes time in proportion
LATEST = 64  # orders, whose tours a sweep tries first


@subroutine
def shed_faults(instance: Instance, state: LnsState, breaches_only: bool) -> int:
    """Returns how many orders it took out."""
    state.control[0].waiting, has_changed = 0, True
    while has_changed:
        for vehicle in range(len(instance.vehicles)):
            while shed_one(instance, state, vehicle, breaches_only):
                pass
        has_changed = keep_all_relations(instance, state.plan)
    shed = 0
    for order in members(state.plan.moved):
        shed += has_gone_out(state.plan, order)
    commit(instance, state.plan)
    return shed


@subroutine
def bank_unassigned(instance: Instance, state: LnsState) -> int:
    state.control[0].waiting = 0
    for orders in state.plan.unassigned, state.plan.declined:
        for order in members(orders):
            deposit(state, order)
    sort_bank(instance, state, any_ranking(state), True)
    return int(state.control[0].waiting)


@subroutine
def insert_with_care(instance: Instance, state: LnsState, steps: int) -> int:
    """Gives the bank's next few orders their cheapest places, and counts them."""
    plan, steps = state.plan, min(steps, state.control[0].waiting)
    state.inserter.blink[0] = 0.0
    for _ in range(steps):
        aim_at_plan(instance, state)
        order = withdraw(state)
        if plan.vehicle_of[order] == NONE:
            before = score_of(instance, plan)
            if not (state.control[0].is_sweeping and _insert_beside_latest(instance, state, order)):
                insert_anywhere(instance, state, order)
            _insert_fellows(instance, state)
            _settle(instance, state, order, before)
    return steps


@inlined
def _insert_beside_latest(instance: Instance, state: LnsState, order: int) -> bool:
    """Into a tour of one of the orders that left the bank just before it."""
    start_afresh(state.candidates)
    waiting = state.control[0].waiting
    for request in state.bank[waiting + 1 : waiting + 1 + LATEST]:
        if state.plan.vehicle_of[request.order] >= 0:
            choose(state.candidates, state.plan.vehicle_of[request.order])
    return insert_cheapest(instance, state, order, FOREVER) < FOREVER


@inlined
def _insert_fellows(instance: Instance, state: LnsState) -> None:
    """Those without which the orders just inserted cannot stay."""
    plan, turn = state.plan, 0
    while turn < plan.moved.count[0]:
        order, turn = plan.moved.items[turn], turn + 1
        for index in memberships_of(instance, order):
            member = instance.members[index]
            if member.type == ALL_OR_NONE and plan.vehicle_of[order] >= 0:
                for fellow in fellows_of(instance, member):
                    if plan.vehicle_of[fellow.order] == NONE:
                        insert_anywhere(instance, state, fellow.order)
                        if plan.vehicle_of[fellow.order] == NONE:
                            return


@subroutine
def insert_in_haste(instance: Instance, state: LnsState) -> None:
    """For when time is up: each order tries the tour last opened, and else opens another."""
    plan, opened = state.plan, NONE
    state.inserter.blink[0] = 0.0
    while state.control[0].waiting > 0:
        order, before = withdraw(state), score_of(instance, plan)
        if plan.vehicle_of[order] != NONE:
            continue
        types = members(plan.idle_types)
        for turn in range(-1, len(types)):
            vehicle = opened if turn < 0 else idle_of_type(instance, plan, types[turn])
            if vehicle != NONE and plan.tours.summaries[vehicle].size < LONGEST_IN_HASTE:
                choose_only(state, vehicle)
                if insert_cheapest(instance, state, order, FOREVER) < FOREVER:
                    opened = vehicle
                    break
        _settle(instance, state, order, before)


@subroutine
def _settle(instance: Instance, state: LnsState, order: int, before: Score) -> None:
    """Keeps the order's insertion, unless it is optional and does not pay."""
    tidy_up(instance, state)
    if instance.orders[order].is_optional and not state.control[0].serves_all:
        commit_if_better(instance, state.plan, before)
    else:
        commit(instance, state.plan)


@subroutine
def insert_chains(instance: Instance, state: LnsState, steps: int) -> int:
    for _ in range(steps):
        before = score_of(instance, state.plan)
        insert_any_chain(instance, state)
        tidy_up(instance, state)
        commit_if_better(instance, state.plan, before)
    return steps
