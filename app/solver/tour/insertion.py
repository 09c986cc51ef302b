"""The cheapest insertions of an order into one tour that pass every quick test.

One sweep lists the legs that could take the pickup, the delivery, or both. Their combinations are
then put to the rules, the most promising first, so that few need be.
"""

from typing import NamedTuple

import numpy as np

from app.solver.jit.arrays import Array, Record, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.random import new_random, uniform
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg_from, leg_into, prefetch_legs, table_of
from app.solver.model.problem import TOLERANCE, Objective
from app.solver.model.tour import Insertion, Scope, Segment, Tour, stop_count
from app.solver.rules.balance import WIDEST_BAND
from app.solver.rules.change_cost import price_of_change
from app.solver.rules.registry import (
    CONFIRMERS,
    SUMMARY,
    SURCHARGERS,
    allows,
    boards_from,
    confirms,
    cost_of,
    guided_cost,
    may_stop,
    narrow,
    permits,
    surcharge,
)
from app.solver.rules.rule import GUIDANCE
from app.solver.rules.time_windows import DETOUR
from app.solver.tour.segments import joined, segment_of
from app.solver.tour.shortlist import enlist

PICKUP = record(detour="f8", surcharge="f8", position="i8")
# A place for the order's last stop. With no pickups to choose from, all its stops go there.
ENDING = record(
    least="f8",  # the detour with the cheapest pickup
    detour="f8",
    surcharge="f8",
    position="i4",
    cheapest_pickup="i4",
    first_pickup="i4",
    pickups_end="i4",
)


class Inserter(Bundle):
    guidance: Records  # one entry, as are the next two
    blink: Array  # the chance of overlooking an insertion
    estimate: Records
    detours: Records
    pickups: Records
    endings: Records
    random: Array


def new_inserter(instance: Instance, generator: np.random.Generator) -> Inserter:
    guidance = np.zeros(1, GUIDANCE)
    guidance["travel_weight"], guidance["band"] = 1.0, WIDEST_BAND
    return Inserter(
        guidance=guidance,
        blink=np.zeros(1),
        estimate=np.zeros(1, SUMMARY),
        detours=np.zeros(2, DETOUR),
        pickups=np.zeros(instance.most_visits + 1, PICKUP),
        endings=np.zeros(2 * instance.most_visits + 2, ENDING),
        random=new_random(generator),
    )


class _Sweep(NamedTuple):
    tour: Tour
    inserter: Inserter
    order: int
    shortlist: Records


@inlined
def price_of(
    instance: Instance, inserter: Inserter, vehicle: Record, after: Record, before: Record
) -> float:
    guidance = inserter.guidance[0]
    price = guided_cost(instance, vehicle, after, guidance)
    return price - guided_cost(instance, vehicle, before, guidance)


@inlined
def enlist_insertions(
    instance: Instance, inserter: Inserter, tour: Tour, order: int, shortlist: Records
) -> None:
    scope = narrow(instance, tour, order, Scope(0, tour.summary.size, FOREVER))
    if scope.first <= scope.last:
        _enlist_within(instance, _Sweep(tour, inserter, order, shortlist), scope)


@subroutine
def _enlist_within(instance: Instance, sweep: _Sweep, scope: Scope) -> None:
    tour, inserter, order = sweep.tour, sweep.inserter, sweep.order
    if instance.is_large:
        _prefetch(instance, tour, order, scope)
    scope = Scope(scope.first, scope.last, min(scope.detour, _ceiling(instance, sweep)))
    if scope.detour < -TOLERANCE and instance.nearly_metric:
        return
    if instance.orders[order].first == instance.orders[order].last:
        count = _list_single(instance, sweep, scope)
    else:
        count = _list_pair(instance, sweep, scope)
    if count > 0:
        _try_endings(instance, sweep, inserter.endings[:count], scope.detour)


@inlined
def _prefetch(instance: Instance, tour: Tour, order: int, scope: Scope) -> None:
    times, stops = table_of(instance, tour.vehicle.time), instance.orders[order]
    first, last = instance.nodes[stops.first], instance.nodes[stops.last]
    for visit in tour.visits[scope.first : scope.last + 2]:
        prefetch_legs(times, first.place, visit.place)
        prefetch_legs(times, last.place, visit.place)
        if visit.departure > last.deadline:
            break


@inlined
def _list_single(instance: Instance, sweep: _Sweep, scope: Scope) -> int:
    tour, endings = sweep.tour, sweep.inserter.endings
    costs = table_of(instance, tour.vehicle.cost)
    stop, count = segment_of(instance, instance.orders[sweep.order].last, _limit(sweep)), 0
    for position in range(scope.first, scope.last + 1):
        here, after = tour.visits[position], tour.visits[position + 1]
        if here.departure > stop.latest_start + TOLERANCE:
            break
        detour = leg_into(costs, here.place, stop.first_place) - here.leg
        detour += leg_from(costs, stop.last_place, after.place)
        if detour < scope.detour and may_stop(instance, tour, position, stop):
            _set_ending(endings[count], detour, detour, position, NONE)
            count += _is_worth_listing(instance, sweep, endings[count], detour, stop)
    return count


@inlined
def _list_pair(instance: Instance, sweep: _Sweep, scope: Scope) -> int:
    tour, pickups, endings = sweep.tour, sweep.inserter.pickups, sweep.inserter.endings
    costs, first = table_of(instance, tour.vehicle.cost), instance.orders[sweep.order].first
    pickup = segment_of(instance, first, _limit(sweep))
    delivery = segment_of(instance, first + 1, _limit(sweep))
    direct = leg_from(costs, pickup.last_place, delivery.first_place)
    both = joined(instance, tour, pickup, delivery)
    # `pickups[oldest:listed]` can still be aboard.
    count = oldest = listed = cheapest = boards = 0
    least = FOREVER
    for position in range(scope.first, scope.last + 1):
        here, after = tour.visits[position], tour.visits[position + 1]
        is_aboard = oldest < listed
        latest = delivery.latest_start if is_aboard else pickup.latest_start
        if here.departure > latest + TOLERANCE:
            break
        may_pick_up = may_stop(instance, tour, position, pickup)
        # Without the triangle inequality, the way on may be quicker through the delivery.
        if not (is_aboard or may_pick_up) and instance.nearly_metric:
            continue

        boards = boards_from(instance, tour, sweep.order, position, boards)
        if is_aboard and pickups[oldest].position < boards:
            while oldest < listed and pickups[oldest].position < boards:
                oldest += 1
            if cheapest < oldest:
                cheapest, least = _cheapest(pickups, oldest, listed)
        if boards > position:
            continue

        rejoin = leg_from(costs, delivery.last_place, after.place) - here.leg
        if oldest < listed:
            detour = leg_into(costs, here.place, delivery.first_place) + rejoin
            if least + detour < scope.detour and may_stop(instance, tour, position, delivery):
                ending = endings[count]
                _set_ending(ending, least + detour, detour, position, cheapest)
                ending.first_pickup, ending.pickups_end = oldest, listed
                count += _is_worth_listing(instance, sweep, ending, ending.least, delivery)
        if may_pick_up or not instance.nearly_metric:
            approach = leg_into(costs, here.place, pickup.first_place)
            detour = approach + direct + rejoin
            if detour < scope.detour and may_stop(instance, tour, position, both):
                _set_ending(endings[count], detour, detour, position, NONE)
                count += _is_worth_listing(instance, sweep, endings[count], detour, both)
            detour = approach + leg_from(costs, pickup.last_place, after.place) - here.leg
            if may_pick_up and detour < scope.detour:
                pickups[listed].detour, pickups[listed].position = detour, position
                if _is_worth_listing(instance, sweep, pickups[listed], detour, pickup):
                    if detour < least:
                        cheapest, least = listed, detour
                    listed += 1
    return count


@inlined
def _is_worth_listing(
    instance: Instance, sweep: _Sweep, entry: Record, detour: float, segment: Segment
) -> bool:
    """Notes the surcharge of a pickup or an ending."""
    if not sweep.tour.rules & SURCHARGERS:
        entry.surcharge = 0.0
        return True
    entry.surcharge = surcharge(instance, sweep.tour, entry.position, segment)
    return not _is_too_dear(sweep, detour, entry.surcharge)


@inlined
def _is_too_dear(sweep: _Sweep, detour: float, charge: float) -> bool:
    if not sweep.tour.rules & SURCHARGERS:
        return False
    return least_price_of(sweep.inserter, sweep.tour.vehicle, detour) + charge >= _limit(sweep)


@inlined
def least_price_of(inserter: Inserter, vehicle: Record, detour: float) -> float:
    return detour if vehicle.pays_for_legs else float(detour * inserter.guidance[0].travel_weight)


@inlined
def _limit(sweep: _Sweep) -> float:
    return float(sweep.shortlist[-1].price)


@inlined
def _try_endings(instance: Instance, sweep: _Sweep, endings: Records, ceiling: float) -> None:
    best, least = 0, FOREVER
    for index in range(len(endings)):
        if endings[index].least + endings[index].surcharge < least:
            best, least = index, endings[index].least + endings[index].surcharge
    pickups = sweep.inserter.pickups
    for turn in range(-1, len(endings)):
        ending = endings[best if turn < 0 else turn]
        if ending.least >= ceiling or turn == best or _blinks(sweep):
            continue
        if _is_too_dear(sweep, ending.least, ending.surcharge):
            continue
        cheapest = ending.cheapest_pickup
        others = ending.pickups_end - ending.first_pickup if cheapest != NONE else 0
        for choice in range(-1, others):
            first, detour = ending.position, ending.detour
            if cheapest != NONE:
                index = cheapest if choice < 0 else ending.first_pickup + choice
                first, detour = pickups[index].position, detour + pickups[index].detour
                if detour >= ceiling or (choice >= 0 and index == cheapest) or _blinks(sweep):
                    continue
                if _is_too_dear(sweep, detour, max(ending.surcharge, pickups[index].surcharge)):
                    continue
            if _offer(instance, sweep, first, ending.position, detour):
                ceiling = min(ceiling, _ceiling(instance, sweep))
                if ending.least >= ceiling:
                    break


@inlined
def _offer(instance: Instance, sweep: _Sweep, first: int, last: int, detour: float) -> bool:
    """Whether the insertion makes the shortlist."""
    tour, inserter = sweep.tour, sweep.inserter
    insertion = Insertion(sweep.order, first, last, inserter.estimate[0], inserter.detours)
    if not passes_quick_tests(instance, inserter, tour, insertion, detour):
        return False
    price = price_of(instance, inserter, tour.vehicle, insertion.estimate, tour.summary)
    if price < _limit(sweep) and tour.rules & CONFIRMERS:
        price = _confirmed_price(instance, inserter, tour, insertion)
    if price >= _limit(sweep):
        return False
    enlist(sweep.shortlist, price, sweep.order, tour.vehicle.number, first, last)
    return True


@inlined
def passes_quick_tests(
    instance: Instance, inserter: Inserter, tour: Tour, insertion: Insertion, detour: float
) -> bool:
    """Fills in the insertion's estimate."""
    if not permits(instance, tour, insertion.order, insertion.first, insertion.last):
        return False
    inserter.estimate[0] = tour.summary
    estimate = insertion.estimate
    estimate.travel_cost += detour
    estimate.size += stop_count(instance.orders[insertion.order])
    if not allows(instance, tour, insertion):
        return False
    estimate.cost = cost_of(instance, tour.vehicle, estimate)
    return True


@subroutine
def _confirmed_price(
    instance: Instance, inserter: Inserter, tour: Tour, insertion: Insertion
) -> float:
    if not confirms(instance, tour, insertion):
        return FOREVER
    insertion.estimate.cost = cost_of(instance, tour.vehicle, insertion.estimate)
    return price_of(instance, inserter, tour.vehicle, insertion.estimate, tour.summary)


@inlined
def _ceiling(instance: Instance, sweep: _Sweep) -> float:
    """No detour of this cost or more can make the shortlist."""
    price, tour = _limit(sweep), sweep.tour
    if price >= FOREVER:
        return FOREVER
    vehicle = tour.vehicle
    if instance.objective != Objective.TRAVEL.value and vehicle.per_overtime == 0:
        return _ceiling_by_clock(instance, sweep.inserter, tour, sweep.order, price)
    price -= vehicle.fixed_cost if tour.summary.size == 0 else 0.0
    price -= price_of_change(instance, sweep.order, vehicle)
    return float(
        price if vehicle.pays_for_legs else price / sweep.inserter.guidance[0].travel_weight
    )


@subroutine
def _ceiling_by_clock(
    instance: Instance, inserter: Inserter, tour: Tour, order: int, price: float
) -> float:
    """A detour's least price is convex, so a step of Newton's method never falls short."""
    service = 0.0
    for stop in range(instance.orders[order].first, instance.orders[order].last + 1):
        service += instance.nodes[stop].service
    spare = price - _least_price(instance, inserter, tour, 0.0, service)
    if spare <= 0:
        return 0.0 if instance.metric else TOLERANCE
    detour = spare / inserter.guidance[0].travel_weight
    near = _least_price(instance, inserter, tour, detour, service)
    far = _least_price(instance, inserter, tour, 2 * detour, service)
    return float(detour - max(near - price, 0.0) * detour / max(far - near, TOLERANCE))


@inlined
def _least_price(
    instance: Instance, inserter: Inserter, tour: Tour, detour: float, service: float
) -> float:
    """Were all the tour's waiting to absorb the detour."""
    summary, start = tour.summary, tour.visits[0]
    busy = tour.visits[summary.size + 1].busy - summary.setup_time + summary.break_time
    busy += detour + service
    inserter.estimate[0] = summary
    estimate = inserter.estimate[0]
    estimate.travel_cost += detour
    estimate.duration = max(summary.duration, busy)
    estimate.finish = max(summary.finish, start.departure + busy)
    estimate.cost = cost_of(instance, tour.vehicle, estimate)
    return price_of(instance, inserter, tour.vehicle, estimate, summary)


@inlined
def _cheapest(pickups: Records, oldest: int, listed: int) -> tuple[int, float]:
    cheapest, least = oldest, FOREVER
    for index in range(oldest, listed):
        if pickups[index].detour < least:
            cheapest, least = index, pickups[index].detour
    return cheapest, least


@inlined
def _set_ending(ending: Record, least: float, detour: float, position: int, pickup: int) -> None:
    ending.least, ending.detour = least, detour
    ending.position, ending.cheapest_pickup = position, pickup


@inlined
def _blinks(sweep: _Sweep) -> bool:
    return bool(uniform(sweep.inserter.random) < sweep.inserter.blink[0])
