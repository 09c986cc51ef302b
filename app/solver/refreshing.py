"""Brings the figures of a tour and its visits up to date after a change."""

from typing import NamedTuple

from app.solver.arrays import Record, Records
from app.solver.assessment import assess, tour_cost
from app.solver.compiling import inlined, subroutine
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE, Objective
from app.solver.plan import Plan, is_clean
from app.solver.rules import is_late, latest_start, leg, start_of_work, work_at
from app.solver.score import GAP


class Span(NamedTuple):
    """The first and the last position whose visit is new, or follows another than before."""

    first: int
    last: int


@inlined
def link(instance: Instance, van: Record, visit: Record, following: Record) -> None:
    visit.leg = leg(instance, van.cost, visit.place, following.place)
    visit.drive = leg(instance, van.time, visit.place, following.place)
    if max(visit.leg, visit.drive) >= FOREVER:
        visit.leg, visit.drive = gap_cost(instance), 0.0


@inlined
def gap_cost(instance: Instance) -> float:
    """Makes a leg without a road so dear that any way round it pays."""
    return GAP * instance.typical_cost


@inlined
def whole(tour: Record) -> Span:
    return Span(1, tour.size + 1)


@subroutine
def refresh(instance: Instance, plan: Plan, vehicle: int, changed: Span) -> None:
    """In a tour that was clean, a change is followed only until its effect dies out."""
    van, tour = instance.vehicles[vehicle], plan.tours[vehicle]
    visits = plan.visits[vehicle, : tour.size + 2]
    if tour.size == 0 or not is_clean(tour):
        changed = whole(tour)
    if tour.size == 0:
        visits[0].leg = visits[0].drive = 0.0  # an unused vehicle stays where it is

    travel_cost = travel_time = 0.0
    for position in range(tour.size + 1):
        visit = visits[position]
        plan.position_of[visit.node] = position
        travel_cost += visit.leg
        travel_time += visit.drive
    clean = tour.size <= van.max_stops
    if instance.has_gaps and travel_cost >= gap_cost(instance):
        clean = False
    if instance.timed:
        on_time = _time_departures(instance, van, visits, changed)
        _time_latest(instance, van, visits, changed if on_time else whole(tour), on_time)
        clean &= on_time
    if instance.loaded:
        clean &= weigh_visits(instance, plan, vehicle, changed)

    tour.gaps = tour.violations = tour.excess = tour.cost = distance = 0.0
    tour.travel_time, tour.finish = travel_time, visits[-1].departure
    if tour.size == 0:
        tour.finish = -FOREVER
    elif clean and not van.intricate and instance.objective != Objective.DURATION.value:
        is_travel = instance.objective == Objective.TRAVEL.value
        tour.cost = van.fixed_cost + (travel_cost if is_travel else 0.0)
    else:
        for stop in range(tour.size):
            plan.desk.sheet.stops[stop] = visits[stop + 1].node
        figures = assess(instance, plan.desk, vehicle, tour.size, False)
        tour.gaps, tour.violations, tour.excess = figures.gaps, figures.violations, figures.excess
        tour.travel_time, tour.finish = figures.travel_time, figures.finish
        tour.cost, distance = tour_cost(instance, van, figures), figures.distance

    tour.spare_time = tour.spare_cost = FOREVER
    if van.intricate:
        _find_spare(instance, van, tour, visits[-1].busy, distance)
    if instance.has_rides:
        _find_slack(instance, plan, visits)


@inlined
def _time_departures(instance: Instance, van: Record, visits: Records, changed: Span) -> bool:
    visits[0].departure, visits[0].busy = instance.nodes[van.start].opens, 0.0
    on_time, previous = True, visits[changed.first - 1]
    clock, busy = previous.departure, previous.busy
    for position in range(changed.first, len(visits)):
        visit = visits[position]
        node = instance.nodes[visit.node]
        start = start_of_work(instance, node, clock + previous.drive)
        work = work_at(node, previous.place)
        on_time &= not is_late(node, start)
        clock, busy = start + work, busy + (previous.drive + work)
        if position > changed.last and clock == visit.departure:
            added = busy - visit.busy
            for unmoved in visits[position:]:
                unmoved.busy += added
            break
        visit.departure, visit.busy = clock, busy
        previous = visit
    return on_time


@inlined
def _time_latest(
    instance: Instance, van: Record, visits: Records, changed: Span, on_time: bool
) -> None:
    latest = visits[changed.last + 1].latest if changed.last + 1 < len(visits) else FOREVER
    for position in range(min(changed.last + 1, len(visits) - 1), 0, -1):
        visit, previous = visits[position], visits[position - 1]
        node = instance.nodes[visit.node]
        latest = min(latest, node.closes + node.service + node.setup)
        if position < changed.first and latest == visit.latest:
            return
        visit.latest = latest if on_time else max(latest, visit.departure)
        latest = latest_start(instance, node, latest - work_at(node, previous.place))
        latest -= previous.drive
        if not on_time:
            latest = max(latest, previous.departure)
    visits[0].latest = visits[0].departure if van.fixed_departure else latest


@inlined
def weigh_visits(instance: Instance, plan: Plan, vehicle: int, changed: Span) -> bool:
    """Whether the loads that change are within the capacity."""
    tour, within = plan.tours[vehicle], True
    visits = plan.visits[vehicle, : tour.size + 1]
    if instance.preloaded:
        changed = whole(tour)
    for dimension in range(plan.loads.shape[1]):
        if instance.preloaded:
            aboard = 0.0
            for visit in visits[1:]:
                aboard += instance.preload[instance.nodes[visit.node].order, dimension]
            plan.loads[visits[0].node, dimension] = aboard
        load = peak = plan.loads[visits[changed.first - 1].node, dimension]
        for position in range(changed.first, len(visits)):
            node = visits[position].node
            load += instance.load_change[node, dimension]
            if position > changed.last and load == plan.loads[node, dimension]:
                break
            plan.loads[node, dimension] = load
            peak = max(peak, load)
        within &= peak <= instance.capacity[vehicle, dimension] + TOLERANCE
    return within


@inlined
def _find_spare(
    instance: Instance, van: Record, tour: Record, busy: float, distance: float
) -> None:
    shift = instance.nodes[van.end].closes - instance.nodes[van.start].opens
    tour.spare_time = min(shift, van.max_duration) - busy
    for rest in instance.nodes[van.end + 1 : van.end + 1 + van.break_count]:
        tour.spare_time -= rest.service
    for legs, spare in (
        (van.time, van.max_travel_time - tour.travel_time),
        (van.distance, van.max_distance - distance),
    ):
        if legs.matrix == van.cost.matrix and legs.factor > 0:
            spare_cost = (max(spare, 0.0) + TOLERANCE) * van.cost.factor / legs.factor
            tour.spare_cost = min(tour.spare_cost, spare_cost + TOLERANCE)
    tour.spare_time = max(tour.spare_time, 0.0)


@inlined
def _find_slack(instance: Instance, plan: Plan, visits: Records) -> None:
    for visit in visits:
        visit.slack = FOREVER
    for position in range(1, len(visits) - 1):
        node = instance.nodes[visits[position].node]
        limit = instance.orders[node.order].max_ride_time
        if node.is_pickup or limit >= FOREVER:
            continue
        boarded = 0 if node.pickup == NONE else plan.position_of[node.pickup]
        ride = visits[position].busy - node.service - node.setup - visits[boarded].busy
        for visit in visits[boarded:position]:
            visit.slack = min(visit.slack, max(limit - ride, 0.0))
