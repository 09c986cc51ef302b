"""The cheapest insertion of an order into the candidates' tours that makes none of them worse.

The quick tests are nearly always right, so their favourite is simply made. Only where its tour
then turns out worse or dearer is it taken back, and each tour's shortlist tried out in full.
"""

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.random import uniform
from app.solver.lns.state import LnsState
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.problem import TOLERANCE
from app.solver.model.tour import Tour, is_feasible
from app.solver.plan.editing import assign, close_up, insert
from app.solver.plan.plan import Plan, tour_of, trial_on
from app.solver.tour.insertion import enlist, enlist_insertions, price_of, reset
from app.solver.tour.summaries import copy_stops, is_no_worse, set_stops

BLINK = 0.01  # the chance of overlooking an insertion (Christiaens and Vanden Berghe 2020)
SECOND_LOOK = 0.1  # the chance that an insertion which was priced too low is taken back


@subroutine
def insert_cheapest(instance: Instance, state: LnsState, order: int, limit: float) -> float:
    """Returns the price, or `FOREVER` if there is no insertion below the limit."""
    plan, inserter, choice = state.plan, state.inserter, state.choice[0]
    reset(state.choice, limit)
    for vehicle in members(state.candidates):
        enlist_insertions(instance, inserter, tour_of(instance, plan, vehicle), order, state.choice)
    if choice.vehicle == NONE:
        return FOREVER

    tour = tour_of(instance, plan, choice.vehicle)
    state.before[0] = tour.summary
    before = state.before[0]
    insert(instance, plan, order, choice, not is_feasible(before))
    if is_no_worse(tour.summary, before):
        price = price_of(instance, inserter, tour.vehicle, tour.summary, before)
        is_as_priced = price <= choice.price + TOLERANCE
        if is_as_priced or (price < limit and uniform(state.random) > SECOND_LOOK):
            return price
    assign(plan, order, NONE)
    close_up(instance, plan, choice.vehicle, True)
    return _insert_tried(instance, state, order, limit)


@inlined
def _insert_tried(instance: Instance, state: LnsState, order: int, limit: float) -> float:
    plan, inserter, choice = state.plan, state.inserter, state.choice[0]
    reset(state.choice, limit)
    for vehicle in members(state.candidates):
        tour = tour_of(instance, plan, vehicle)
        reset(state.shortlist, choice.price)
        enlist_insertions(instance, inserter, tour, order, state.shortlist)
        for placement in state.shortlist:
            if placement.price >= choice.price or placement.vehicle == NONE:
                break
            trial = try_out(instance, plan, order, placement, not is_feasible(tour.summary))
            if is_no_worse(trial.summary, tour.summary):
                price = price_of(instance, inserter, tour.vehicle, trial.summary, tour.summary)
                enlist(state.choice, price, vehicle, placement.first, placement.last)
    if choice.vehicle == NONE:
        return FOREVER
    insert(instance, plan, order, choice, True)
    return float(choice.price)


@subroutine
def try_out(
    instance: Instance, plan: Plan, order: int, placement: Record, measure_faults: bool
) -> Tour:
    """The tour as it would be, in the plan's trial store."""
    tour, stops = tour_of(instance, plan, placement.vehicle), plan.stops
    first, last = instance.orders[order].first, instance.orders[order].last
    count = copy_stops(tour, 1, placement.first, stops, 0)
    stops[count] = first
    count = copy_stops(tour, placement.first + 1, placement.last, stops, count + last - first)
    stops[count] = last
    count = copy_stops(tour, placement.last + 1, tour.summary.size, stops, count + 1)
    trial = trial_on(instance, plan, placement.vehicle)
    set_stops(instance, trial, stops[:count], measure_faults)
    return trial
