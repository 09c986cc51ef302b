"""The least harmful placement of an order that must be served and fits nowhere.

The harm up to the order's last stop is followed visit by visit. The harm after it is estimated,
and the placements that look best are tried out in full.
"""

from typing import NamedTuple

from app.solver.arrays import Record, Records
from app.solver.chance import uniform
from app.solver.compiling import inlined, subroutine
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE
from app.solver.plan import Plan
from app.solver.rebuilding.placements import Fitter, clear, enlist, is_open_to, try_out
from app.solver.rules import excess_over, leg, overload, start_of_work, work_at

# In typical legs: far enough apart to keep the ranking, near enough for a float to hold them.
VIOLATION = 1e9
EXCESS = 1e3
PICKUPS_FOLLOWED = 4


class Trial(NamedTuple):
    place: int
    clock: float
    price: float


@subroutine
def force_placement(instance: Instance, plan: Plan, fitter: Fitter, order: int) -> bool:
    """Whether roads allow any. It is left first among the fitter's."""
    best, shortlist = fitter.placements[:1], fitter.placements[1 + PICKUPS_FOLLOWED :]
    pickups = fitter.placements[1 : 1 + PICKUPS_FOLLOWED]
    clear(fitter.placements, FOREVER)
    for vehicle in range(len(plan.tours)):
        if is_open_to(instance, plan, vehicle, order):
            _sweep(instance, plan, fitter, order, vehicle, pickups, shortlist)
    for pickup in pickups:
        if pickup.vehicle != NONE:
            _follow(instance, plan, fitter, order, pickup, shortlist)

    for placement in shortlist:
        if placement.vehicle == NONE:
            break
        change = try_out(instance, plan, fitter.terms[0], order, placement)
        if change.gaps <= 0:
            violations = change.violations + len(instance.nodes) * change.gaps
            price = change.price + _harm(instance, violations, change.excess)
            enlist(best, price, placement.vehicle, placement.first, placement.last)
    return bool(best[0].vehicle != NONE)


@inlined
def _sweep(
    instance: Instance,
    plan: Plan,
    fitter: Fitter,
    order: int,
    vehicle: int,
    pickups: Records,
    shortlist: Records,
) -> None:
    """Price all the order's stops together after each visit, and its pickup alone."""
    van, tour, visits = instance.vehicles[vehicle], plan.tours[vehicle], plan.visits[vehicle]
    first, last = instance.orders[order].first, instance.orders[order].last
    price = van.fixed_cost if tour.size == 0 else 0.0
    price += _new_harm(
        instance, tour.size - van.max_stops, tour.size + last - first + 1 - van.max_stops
    )
    for position in range(van.locked_count, tour.size + 1):
        here = visits[position]
        if instance.preloaded:
            price += _load_harm(instance, plan, vehicle, here.node, instance.preload[order])
        if uniform(fitter.chance) < fitter.terms[0].blink:
            continue
        trial = Trial(here.place, here.departure, price - here.leg)
        trial = _visit(instance, van, trial, instance.nodes[first])
        if instance.loaded and instance.nodes[first].is_pickup:
            excess = overload(instance, vehicle, plan.loads[here.node], instance.load_change[first])
            trial = Trial(trial.place, trial.clock, trial.price + _new_harm(instance, 0.0, excess))
        if first < last:
            enlist(
                pickups,
                _rejoin(instance, plan, vehicle, trial, position),
                vehicle,
                position,
                position,
            )
            trial = _visit(instance, van, trial, instance.nodes[last])
        enlist(
            shortlist,
            _rejoin(instance, plan, vehicle, trial, position),
            vehicle,
            position,
            position,
        )


@inlined
def _follow(
    instance: Instance, plan: Plan, fitter: Fitter, order: int, pickup: Record, shortlist: Records
) -> None:
    """Price the delivery after each visit that follows one placement of the pickup."""
    vehicle, first = pickup.vehicle, instance.orders[order].first
    van, visits, amount = (
        instance.vehicles[vehicle],
        plan.visits[vehicle],
        instance.load_change[first],
    )
    here = visits[pickup.first]
    trial = Trial(here.place, here.departure, -here.leg)
    trial = _visit(instance, van, trial, instance.nodes[first])
    for position in range(pickup.first + 1, plan.tours[vehicle].size + 1):
        here = visits[position]
        node = instance.nodes[here.node]
        trial = _visit(instance, van, trial, node)
        was_late = here.departure - work_at(node, visits[position - 1].place) - node.closes
        price = trial.price - here.leg - _new_harm(instance, 0.0, was_late)
        price += _load_harm(instance, plan, vehicle, here.node, amount)
        trial = Trial(trial.place, trial.clock, price)
        if uniform(fitter.chance) >= fitter.terms[0].blink:
            delivered = _visit(instance, van, trial, instance.nodes[first + 1])
            price = _rejoin(instance, plan, vehicle, delivered, position)
            enlist(shortlist, price, vehicle, pickup.first, position)


@inlined
def _visit(instance: Instance, van: Record, trial: Trial, node: Record) -> Trial:
    start = start_of_work(
        instance, node, trial.clock + leg(instance, van.time, trial.place, node.place)
    )
    price = trial.price + leg(instance, van.cost, trial.place, node.place)
    price += _new_harm(instance, 0.0, excess_over(start, node.closes))
    return Trial(node.place, start + work_at(node, trial.place), price)


@inlined
def _rejoin(instance: Instance, plan: Plan, vehicle: int, trial: Trial, position: int) -> float:
    """The trial's price, with an estimate for delaying the rest of the tour."""
    van, after = instance.vehicles[vehicle], plan.visits[vehicle, position + 1]
    node = instance.nodes[after.node]
    price = trial.price + leg(instance, van.cost, trial.place, node.place)
    if not instance.timed:
        return price
    start = start_of_work(
        instance, node, trial.clock + leg(instance, van.time, trial.place, node.place)
    )
    delay = excess_over(start + work_at(node, trial.place), after.latest)
    # The longer the delay, the more of the stops that follow it makes late.
    following = plan.tours[vehicle].size + 1 - position
    delayed = min(following, delay / instance.typical_time)
    return price + _harm(instance, delayed, delay)


@inlined
def _load_harm(instance: Instance, plan: Plan, vehicle: int, node: int, added: Records) -> float:
    if not instance.loaded:
        return 0.0
    nothing = instance.load_change[instance.vehicles[vehicle].start]
    before = overload(instance, vehicle, plan.loads[node], nothing)
    return _new_harm(instance, before, overload(instance, vehicle, plan.loads[node], added))


@inlined
def _new_harm(instance: Instance, excess_before: float, excess: float) -> float:
    if excess <= TOLERANCE:
        return 0.0
    return _harm(instance, 1.0 * (excess_before <= TOLERANCE), excess - max(excess_before, 0.0))


@inlined
def _harm(instance: Instance, violations: float, excess: float) -> float:
    harm = VIOLATION * violations + EXCESS * excess / instance.typical_time
    return harm * instance.typical_cost
