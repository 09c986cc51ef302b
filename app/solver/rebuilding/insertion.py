"""The cheapest placement of an order that breaks no rule.

One sweep along a tour serves a pair: it carries along the undominated ways of having made the
pickup, and tries the delivery after each visit. Windows and loads take constant time to check.
Breaks, rides and limits are only screened, so there a shortlist is tried out in full.
"""

from typing import NamedTuple

from app.solver.arrays import Record, Records
from app.solver.chance import uniform
from app.solver.compiling import inlined, subroutine
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE, Objective
from app.solver.plan import Plan, last_finish
from app.solver.rebuilding.placements import Fitter, clear, enlist, is_open_to, try_out
from app.solver.rules import fits, is_late, leg, leg_into
from app.solver.walk import Walk, drive_on, least_duration, walk_on


class Sweep(NamedTuple):
    """One order's search through one tour."""

    order: int
    vehicle: int
    van: Record
    tour: Record
    visits: Records
    shortlist: Records
    base_price: float  # what any placement here costs
    blink: float


@subroutine
def find_placement(
    instance: Instance, plan: Plan, fitter: Fitter, order: int, limit: float
) -> bool:
    """Whether there is one cheaper than `limit`. It is left first among the fitter's."""
    terms, best = fitter.terms[0], fitter.placements[:1]
    terms.last_finish = last_finish(instance, plan)
    clear(best, limit)
    stop_count = instance.orders[order].last - instance.orders[order].first + 1
    may_open = terms.most_tours >= len(plan.tours) or tours_used(plan) < terms.most_tours

    for vehicle in range(len(plan.tours)):
        if fitter.passed_over[vehicle]:
            continue
        van, tour = instance.vehicles[vehicle], plan.tours[vehicle]
        is_idle = tour.size == 0
        if (is_idle and not may_open) or tour.size + stop_count > van.max_stops:
            continue
        if not is_open_to(instance, plan, vehicle, order):
            continue
        is_unsure = van.intricate or instance.has_gaps
        shortlist = fitter.placements[1:] if is_unsure else best
        if is_unsure:
            clear(shortlist, best[0].price)
        visits = plan.visits[vehicle, : tour.size + 2]
        base_price = van.fixed_cost if is_idle else 0.0
        sweep = Sweep(order, vehicle, van, tour, visits, shortlist, base_price, terms.blink)
        if stop_count == 1:
            _sweep_single(instance, plan, fitter, sweep)
        elif instance.timed:
            _sweep_pair(instance, plan, fitter, sweep)
        else:
            _sweep_untimed_pair(instance, plan, fitter, sweep)
        if is_unsure:
            _confirm(instance, plan, fitter, order)
    return bool(best[0].vehicle != NONE)


@inlined
def tours_used(plan: Plan) -> int:
    used = 0
    for tour in plan.tours:
        used += tour.size > 0
    return used


@inlined
def _confirm(instance: Instance, plan: Plan, fitter: Fitter, order: int) -> None:
    best = fitter.placements[:1]
    for placement in fitter.placements[1:]:
        if placement.vehicle == NONE or placement.price >= best[0].price:
            break
        change = try_out(instance, plan, fitter.terms[0], order, placement)
        if change.gaps <= 0 and change.violations <= 0 and change.excess <= TOLERANCE:
            enlist(best, change.price, placement.vehicle, placement.first, placement.last)


@inlined
def _sweep_single(instance: Instance, plan: Plan, fitter: Fitter, sweep: Sweep) -> None:
    van, visits = sweep.van, sweep.visits
    stop = instance.orders[sweep.order].last
    node = instance.nodes[stop]
    lowest, highest = _first_position(instance, sweep, node), len(visits) - 2
    if instance.loaded and node.pickup == NONE:
        lowest, highest = _where_load_fits(instance, plan, sweep, stop, lowest)
    ceiling = _ceiling(fitter, sweep)
    for position in range(lowest, highest + 1):
        here, after = visits[position], visits[position + 1]
        if instance.timed and is_late(node, here.departure):
            break
        detour = _detour(instance, van, here, node, after)
        if detour < ceiling:
            origin = _walk_from(visits, here)
            walk = walk_on(instance, van, origin, node)
            ceiling = _offer(instance, fitter, sweep, origin, walk, detour, position, position)


@inlined
def _where_load_fits(
    instance: Instance, plan: Plan, sweep: Sweep, stop: int, lowest: int
) -> tuple[int, int]:
    """A lone stop's load is aboard from the start up to it, or from it to the end, or both."""
    highest = len(sweep.visits) - 2
    for dimension in range(plan.loads.shape[1]):
        room = instance.capacity[sweep.vehicle, dimension] + TOLERANCE
        before = instance.preload[sweep.order, dimension]
        after = before + instance.load_change[stop, dimension]
        for position in range(highest + 1 if before > 0 else 0):
            if plan.loads[sweep.visits[position].node, dimension] + before > room:
                highest = position - 1
                break
        for position in range(len(sweep.visits) - 2 if after > 0 else -1, lowest - 1, -1):
            if plan.loads[sweep.visits[position].node, dimension] + after > room:
                lowest = position + 1
                break
    return lowest, highest


@inlined
def _sweep_untimed_pair(instance: Instance, plan: Plan, fitter: Fitter, sweep: Sweep) -> None:
    van, visits = sweep.van, sweep.visits
    first = instance.orders[sweep.order].first
    pickup, delivery = instance.nodes[first], instance.nodes[first + 1]
    direct = leg(instance, van.cost, pickup.place, delivery.place)
    ceiling = _ceiling(fitter, sweep)
    carried, carried_from = FOREVER, 0
    for position in range(van.locked_count, len(visits) - 1):
        here, after = visits[position], visits[position + 1]
        if not fits(instance, sweep.vehicle, plan.loads[here.node], instance.load_change[first]):
            carried = FOREVER
            continue
        to_pickup = leg_into(instance, van.cost, here.place, pickup.place)
        rejoin = leg(instance, van.cost, delivery.place, after.place) - here.leg
        apart = carried + leg_into(instance, van.cost, here.place, delivery.place)
        together = to_pickup + direct
        detour = min(apart, together) + rejoin
        if detour < ceiling and not _blinks(fitter, sweep):
            picked_up = carried_from if apart < together else position
            enlist(sweep.shortlist, sweep.base_price + detour, sweep.vehicle, picked_up, position)
            ceiling = detour
        detour = to_pickup + leg(instance, van.cost, pickup.place, after.place) - here.leg
        if detour < min(carried, ceiling) and not _blinks(fitter, sweep):
            carried, carried_from = detour, position


@inlined
def _sweep_pair(instance: Instance, plan: Plan, fitter: Fitter, sweep: Sweep) -> None:
    van, visits = sweep.van, sweep.visits
    first = instance.orders[sweep.order].first
    pickup, delivery = instance.nodes[first], instance.nodes[first + 1]
    direct = leg(instance, van.cost, pickup.place, delivery.place)
    ceiling = _ceiling(fitter, sweep)
    carrying = 0
    for position in range(_first_position(instance, sweep, pickup), len(visits) - 1):
        here, after = visits[position], visits[position + 1]
        if carrying == 0 and is_late(pickup, here.departure):
            break
        can_pick_up = _has_time_for(instance, van, here, pickup, after)
        if carrying == 0 and not can_pick_up:
            continue
        if not fits(instance, sweep.vehicle, plan.loads[here.node], instance.load_change[first]):
            carrying = 0
            continue
        rejoin = leg(instance, van.cost, delivery.place, after.place) - here.leg

        if carrying > 0:
            drop_off = leg_into(instance, van.cost, here.place, delivery.place) + rejoin
            for carry in fitter.carries[:carrying]:
                detour = carry.detour + drop_off
                if detour < ceiling:
                    origin = Walk(here.place, carry.clock, carry.busy, carry.leave_by)
                    walk = walk_on(instance, van, origin, delivery)
                    ceiling = _offer(
                        instance, fitter, sweep, origin, walk, detour, carry.first, position
                    )
            carrying = _carry_on(instance, fitter.carries[:carrying], sweep, position, ceiling)

        if can_pick_up:
            to_pickup = leg_into(instance, van.cost, here.place, pickup.place)
            together = to_pickup + direct + rejoin
            alone = to_pickup + leg(instance, van.cost, pickup.place, after.place) - here.leg
            if min(together, alone) >= ceiling:
                continue
            origin = _walk_from(visits, here)
            drive = leg_into(instance, van.time, here.place, pickup.place)
            aboard = drive_on(instance, origin, drive, pickup)
            if together < ceiling:
                walk = walk_on(instance, van, aboard, delivery)
                ceiling = _offer(
                    instance, fitter, sweep, origin, walk, together, position, position
                )
            walk = walk_on(instance, van, aboard, instance.nodes[after.node])
            is_viable = alone < ceiling and _rejoins(instance, sweep, origin, walk, position)
            if is_viable and not _blinks(fitter, sweep):
                carrying = _take_up(fitter.carries, carrying, sweep, walk, alone, position, aboard)


@inlined
def _has_time_for(
    instance: Instance, van: Record, here: Record, node: Record, after: Record
) -> bool:
    """A quick test that most positions fail. Passing it promises nothing."""
    start = max(here.departure + leg_into(instance, van.time, here.place, node.place), node.opens)
    # Without the triangle inequality, the way on may be quicker through the order's delivery.
    onward = leg(instance, van.time, node.place, after.place) if instance.metric else 0.0
    return bool(
        (start <= node.closes + TOLERANCE)
        & (start + node.service + onward <= after.latest + TOLERANCE)
    )


@inlined
def _carry_on(
    instance: Instance, carries: Records, sweep: Sweep, position: int, ceiling: float
) -> int:
    """Take the carries through the next visit, and count those that are still of use."""
    here, after = sweep.visits[position], sweep.visits[position + 1]
    order = instance.orders[sweep.order]
    latest = min(after.latest, instance.nodes[order.last].closes) + TOLERANCE
    kept = 0
    for carry in carries:
        walk = Walk(here.place, carry.clock, carry.busy, carry.leave_by)
        walk = drive_on(instance, walk, here.drive, instance.nodes[after.node])
        is_too_long = walk.busy - carry.boarded > order.max_ride_time + TOLERANCE
        if walk.clock <= latest and carry.detour < ceiling and not is_too_long:
            _store(carries[kept], walk, carry.detour, carry.first, carry.boarded)
            kept += 1
    return kept


@inlined
def _take_up(
    carries: Records, count: int, sweep: Sweep, walk: Walk, detour: float, first: int, aboard: Walk
) -> int:
    if not sweep.van.intricate:  # else a dearer and later one may be the one that keeps the rules
        kept = 0
        for carry in carries[:count]:
            if carry.detour <= detour and carry.clock <= walk.clock:
                return count
        for carry in carries[:count]:
            if carry.detour < detour or carry.clock < walk.clock:
                carries[kept] = carry
                kept += 1
        count = kept
    slot = count
    if count == len(carries):
        slot = 0
        for other in range(count):
            slot = other if carries[other].detour > carries[slot].detour else slot
    _store(carries[slot], walk, detour, first, aboard.busy)
    return max(count, slot + 1)


@inlined
def _store(carry: Record, walk: Walk, detour: float, first: int, boarded: float) -> None:
    carry.clock, carry.busy, carry.leave_by = walk.clock, walk.busy, walk.leave_by
    carry.detour, carry.first, carry.boarded = detour, first, boarded


@inlined
def _offer(
    instance: Instance,
    fitter: Fitter,
    sweep: Sweep,
    origin: Walk,
    walk: Walk,
    detour: float,
    first: int,
    last: int,
) -> float:
    """Enlist a placement if the walk through its last stop can go on. Returns the new ceiling."""
    terms, after, end = fitter.terms[0], sweep.visits[last + 1], sweep.visits[-1]
    walk = walk_on(instance, sweep.van, walk, instance.nodes[after.node])
    is_in_time = not instance.timed or _rejoins(instance, sweep, origin, walk, last)
    if is_in_time and not _blinks(fitter, sweep):
        price = sweep.base_price + terms.travel_weight * detour
        finish = max(end.departure, walk.clock + end.busy - after.busy)
        if instance.objective == Objective.MAKESPAN.value:
            price += max(finish - terms.last_finish, 0.0)
        elif instance.objective == Objective.DURATION.value:
            leave_by = min(walk.leave_by, after.latest - walk.busy)
            price += least_duration(
                Walk(end.place, finish, walk.busy + end.busy - after.busy, leave_by)
            )
            price -= least_duration(_walk_from(sweep.visits, end))
        enlist(sweep.shortlist, price, sweep.vehicle, first, last)
    return _ceiling(fitter, sweep)


@inlined
def _rejoins(instance: Instance, sweep: Sweep, origin: Walk, walk: Walk, position: int) -> bool:
    """Whether a detour that left `position` as `origin` is through the next visit in time."""
    here, after = sweep.visits[position], sweep.visits[position + 1]
    added = walk.busy - after.busy - TOLERANCE
    if instance.has_rides and added - (origin.busy - here.busy) > here.slack:
        return False
    return bool(walk.clock <= after.latest + TOLERANCE and added <= sweep.tour.spare_time)


@inlined
def _ceiling(fitter: Fitter, sweep: Sweep) -> float:
    """No detour of this cost or more can make the shortlist."""
    price = sweep.shortlist[-1].price - sweep.base_price
    return float(min(price / fitter.terms[0].travel_weight, sweep.tour.spare_cost))


@inlined
def _first_position(instance: Instance, sweep: Sweep, node: Record) -> int:
    """Skip the visits that must be over before the node opens."""
    low, high = sweep.van.locked_count, len(sweep.visits) - 1
    while instance.timed and low < high:
        middle = (low + high) // 2
        if sweep.visits[middle + 1].latest + TOLERANCE < node.opens + node.service:
            low = middle + 1
        else:
            high = middle
    return int(low)


@inlined
def _detour(instance: Instance, van: Record, here: Record, node: Record, after: Record) -> float:
    there = leg_into(instance, van.cost, here.place, node.place)
    return float(there + leg(instance, van.cost, node.place, after.place) - here.leg)


@inlined
def _walk_from(visits: Records, visit: Record) -> Walk:
    return Walk(visit.place, visit.departure, visit.busy, visits[0].latest)


@inlined
def _blinks(fitter: Fitter, sweep: Sweep) -> bool:
    return uniform(fitter.chance) < sweep.blink
