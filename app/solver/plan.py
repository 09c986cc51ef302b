"""The plan that a search works on, with the figures that make a change quick to judge."""

import numpy as np

from app.solver.arrays import Array, Record, Records, record
from app.solver.assessment import Desk, assess, new_desk, tour_cost
from app.solver.bundles import Bundle
from app.solver.compiling import inlined, subroutine
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE, Objective
from app.solver.rules import is_late, latest_start, leg, start_of_work, work_at
from app.solver.score import GAP, Score

SETTLED = -2  # in `tour_of`: the search has no say in this order

# The times leave out breaks and rides, so they can rule a change out but not in.
VISIT = record(
    leg="f8",  # cost of the way to the next visit
    drive="f8",  # its travel time
    departure="f8",  # at the earliest
    latest="f8",  # the latest departure that makes nothing worse
    busy="f8",  # travel and work up to the departure
    slack="f8",  # how much longer the way to the next visit may take, for the rides under way
    node="u4",
    place="u4",
)
TOUR = record(
    gaps="f8",
    violations="f8",
    excess="f8",
    cost="f8",
    travel_time="f8",
    finish="f8",
    spare_time="f8",  # what the vehicle's limits leave for more travel and work
    spare_cost="f8",  # and for dearer legs
    size="i4",  # stops, without the start and the end
    saved_size="i4",  # `NONE` unless it has changed since the last commit
)


class Plan(Bundle):
    visits: Records  # [vehicle, position]: the start, the stops, the end
    tours: Records
    loads: Array  # [node, dimension], on leaving
    position_of: Array  # [node]
    tour_of: Array  # [order]: its vehicle, `NONE` or `SETTLED`
    saved: Array  # [vehicle, stop]: the nodes of a changed tour as they were
    desk: Desk


def new_plan(instance: Instance) -> Plan:
    """A plan that is ready for `restore`."""
    orders, fleet = instance.orders, len(instance.vehicles)
    movable = orders["in_play"] & (orders["first"] <= orders["last"])
    return Plan(
        visits=np.zeros((fleet, instance.stop_count + 2), VISIT),
        tours=np.zeros(fleet, TOUR),
        loads=np.zeros_like(instance.load_change),
        position_of=np.zeros(len(instance.nodes), np.int32),
        tour_of=np.where(movable, NONE, SETTLED).astype(np.int32),
        saved=np.zeros((fleet, instance.stop_count), np.int32),
        desk=new_desk(instance),
    )


@inlined
def is_clean(tour: Record) -> bool:
    return bool(tour.violations == 0 and tour.gaps == 0)


@inlined
def must_serve(instance: Instance, order: int) -> bool:
    return bool(instance.orders[order].required or not instance.may_drop)


@inlined
def last_finish(instance: Instance, plan: Plan) -> float:
    finish = instance.earliest_shift
    if instance.objective == Objective.MAKESPAN.value:
        for tour in plan.tours:
            finish = max(finish, tour.finish)
    return finish


@subroutine
def score_of(instance: Instance, plan: Plan) -> Score:
    missing = violations = excess = priority = dropped = travel_time = 0.0
    cost = last_finish(instance, plan) - instance.earliest_shift
    for tour in plan.tours:
        missing += GAP * tour.gaps
        violations += tour.violations
        excess += tour.excess
        cost += tour.cost
        travel_time += tour.travel_time
    for order in range(len(plan.tour_of)):
        if plan.tour_of[order] != NONE:
            continue
        if must_serve(instance, order):
            missing += 1
        else:
            priority += instance.orders[order].priority
            dropped += instance.orders[order].weight
    return Score(missing, violations, excess, priority, dropped, cost, travel_time)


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


@subroutine
def refresh(instance: Instance, plan: Plan, vehicle: int) -> None:
    """Bring a tour's figures up to date with its linked visits."""
    van, tour = instance.vehicles[vehicle], plan.tours[vehicle]
    visits = plan.visits[vehicle, : tour.size + 2]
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
        clean &= _time_visits(instance, van, visits)
    if instance.loaded:
        clean &= _weigh_visits(instance, plan, vehicle, visits)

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
def _time_visits(instance: Instance, van: Record, visits: Records) -> bool:
    on_time = True
    previous = visits[0]
    clock, busy = instance.nodes[van.start].opens, 0.0
    previous.departure, previous.busy = clock, busy
    for visit in visits[1:]:
        node = instance.nodes[visit.node]
        start, work = (
            start_of_work(instance, node, clock + previous.drive),
            work_at(node, previous.place),
        )
        on_time &= not is_late(node, start)
        clock, busy = start + work, busy + (previous.drive + work)
        visit.departure, visit.busy = clock, busy
        previous = visit

    latest = FOREVER
    for position in range(len(visits) - 1, 0, -1):
        visit, previous = visits[position], visits[position - 1]
        node = instance.nodes[visit.node]
        visit.latest = min(latest, node.closes + node.service + node.setup)
        latest = latest_start(instance, node, latest - work_at(node, previous.place))
        latest -= previous.drive
        if not on_time:
            visit.latest = max(visit.latest, visit.departure)
            latest = max(latest, previous.departure)
    visits[0].latest = visits[0].departure if van.fixed_departure else latest
    return on_time


@inlined
def _weigh_visits(instance: Instance, plan: Plan, vehicle: int, visits: Records) -> bool:
    within = True
    for dimension in range(plan.loads.shape[1]):
        load = 0.0
        if instance.preloaded:
            for visit in visits[1:-1]:
                load += instance.preload[instance.nodes[visit.node].order, dimension]
        peak = load
        for visit in visits[:-1]:
            load += instance.load_change[visit.node, dimension]
            plan.loads[visit.node, dimension] = load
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
