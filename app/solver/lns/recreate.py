"""Puts the bank's orders back into the tours, one at a time."""

from typing import NamedTuple

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.random import below, one_of, uniform
from app.solver.jit.stamped_set import chosen
from app.solver.lns.candidates import choose_all, choose_near, choose_only, may_open_tour
from app.solver.lns.chain_insertion import insert_chain
from app.solver.lns.cheapest_insertion import insert_cheapest
from app.solver.lns.forced_insertion import insert_by_force
from app.solver.lns.reloading import drop_needless_reloads
from app.solver.lns.request_bank import deposit, waiting, withdraw
from app.solver.lns.state import LnsState, cost_change, worth_of
from app.solver.model.instance import FOREVER, Instance
from app.solver.plan.plan import is_idle, must_serve
from app.solver.plan.relations import keep_relations

UNWEIGHED = 0.4  # the share of steps with at least one such order: see `_draw_unweighed`
JOINTLY = 0.8


class Stake(NamedTuple):
    """How much of the bank may stay out with the plan no worse for it."""

    priority: float
    weight: float


@inlined
def stake_in_bank(instance: Instance, state: LnsState) -> Stake:
    stake = Stake(0.0, 0.0)
    for request in waiting(state):
        stake = _add_stake(stake, instance.orders[request.order], 1.0)
    return stake


@inlined
def _add_stake(stake: Stake, order: Record, sign: float) -> Stake:
    return Stake(stake.priority + sign * order.priority, stake.weight + sign * order.weight)


@inlined
def recreate_within(instance: Instance, state: LnsState, stake: Stake, leeway: float) -> bool:
    """Gives up as soon as more is left out than before, or as much at too high a cost."""
    allowance, unweighed = leeway - cost_change(instance, state), _draw_unweighed(instance, state)
    for request in waiting(state):
        allowance += worth_of(instance, state, request.order)
    while state.control[0].waiting > 0:
        order = withdraw(state)
        limit = FOREVER if stake > (0.0, 0.0) else allowance
        if limit <= 0:
            return False
        unweighed -= instance.orders[order].is_optional
        if unweighed < 0:
            limit = min(limit, _price_limit(instance, state, order))
        price = insert_near(instance, state, order, limit)
        if price >= FOREVER:
            price, stake = (
                worth_of(instance, state, order),
                _add_stake(stake, instance.orders[order], -1.0),
            )
            if stake < (0.0, 0.0) or must_serve(instance, order):
                return False
        allowance -= price
    return True


@inlined
def recreate_at_any_cost(instance: Instance, state: LnsState) -> None:
    unweighed = _draw_unweighed(instance, state)
    while state.control[0].waiting > 0:
        order = withdraw(state)
        unweighed -= instance.orders[order].is_optional
        limit = _price_limit(instance, state, order) if unweighed < 0 else FOREVER
        if insert_near(instance, state, order, limit) >= FOREVER and must_serve(instance, order):
            insert_anywhere(instance, state, order)


@inlined
def tidy_up(instance: Instance, state: LnsState) -> None:
    """Ends every recreation."""
    if instance.has_relations:
        keep_relations(instance, state.plan, True)
    if instance.has_reloads:
        drop_needless_reloads(instance, state)


@inlined
def _price_limit(instance: Instance, state: LnsState, number: int) -> float:
    """The most to pay for an order. One that goes only with others may have to pay their way."""
    order = instance.orders[number]
    if not order.is_optional:
        return FOREVER
    is_joint = order.joint_penalty > order.penalty and uniform(state.random) < JOINTLY
    return worth_of(instance, state, number) + float(order.joint_penalty - order.penalty) * is_joint


@inlined
def _draw_unweighed(instance: Instance, state: LnsState) -> int:
    """How many optional orders go in even if they cost more than their penalty.

    A vehicle or a long way may pay only for several of them together.
    """
    if not instance.has_penalties:
        return 0
    return int(UNWEIGHED / (1 - uniform(state.random)))


@inlined
def insert_near(instance: Instance, state: LnsState, order: int, limit: float) -> float:
    """Returns the price, or `FOREVER` if the order stays out."""
    choose_near(instance, state, order)
    return insert_cheapest(instance, state, order, limit)


@subroutine
def insert_anywhere(instance: Instance, state: LnsState, order: int) -> None:
    """By force, if it must be served and fits nowhere."""
    choose_all(instance, state)
    if insert_cheapest(instance, state, order, FOREVER) >= FOREVER and must_serve(instance, order):
        insert_by_force(instance, state, order)


@subroutine
def insert_next_into(instance: Instance, state: LnsState, vehicle: int) -> bool:
    """Whether the bank's next order fits there. If not, it stays in the bank."""
    if state.control[0].waiting == 0:
        return False
    order = withdraw(state)
    choose_only(state, vehicle)
    if insert_cheapest(instance, state, order, FOREVER) < FOREVER:
        return True
    deposit(state, order)
    return False


@inlined
def insert_next_at_random(instance: Instance, state: LnsState) -> None:
    """A vehicle that pays only for several orders together is never the cheapest for the first."""
    if state.control[0].waiting > 0:
        choose_near(instance, state, waiting(state)[-1].order)
        if len(chosen(state.candidates)) > 0:
            insert_next_into(instance, state, one_of(state.random, chosen(state.candidates)))


@inlined
def insert_any_chain(instance: Instance, state: LnsState) -> None:
    touched, vehicle = members(state.plan.touched), below(state.random, len(instance.vehicles))
    if len(touched) > 0 and uniform(state.random) < 0.5:
        vehicle = one_of(state.random, touched)
    is_usable = not is_idle(state.plan, vehicle) or may_open_tour(instance, state)
    if is_usable and not state.plan.is_withheld[vehicle]:
        insert_chain(instance, state, vehicle)
