"""Changes to a plan, and the ways to keep them, undo them and put them aside."""

from app.solver.arrays import Array, Record, Records
from app.solver.compiling import inlined, kernel, subroutine
from app.solver.instance import NONE, Instance
from app.solver.plan import SETTLED, Plan, score_of
from app.solver.refreshing import Span, link, refresh, weigh_visits, whole
from app.solver.score import Score, Snapshot, write_score


@inlined
def touch(plan: Plan, vehicle: int) -> None:
    """Save a tour for `undo`, ahead of any change to it."""
    tour = plan.tours[vehicle]
    if not tour.has_changed:
        plan.saved_tours[vehicle] = tour
        _copy(plan.visits[vehicle, : tour.size + 2], plan.saved_visits[vehicle])
        tour.has_changed = True


@inlined
def commit(plan: Plan) -> None:
    for tour in plan.tours:
        tour.has_changed = False


@subroutine
def undo(instance: Instance, plan: Plan) -> None:
    for vehicle in range(len(plan.tours)):
        tour, visits = plan.tours[vehicle], plan.visits[vehicle]
        if not tour.has_changed:
            continue
        for visit in visits[1 : tour.size + 1]:
            order = instance.nodes[visit.node].order
            if plan.tour_of[order] == vehicle:
                plan.tour_of[order] = NONE
        plan.tours[vehicle] = plan.saved_tours[vehicle]
        _copy(plan.saved_visits[vehicle, : tour.size + 2], visits)
        for position in range(1, tour.size + 1):
            plan.position_of[visits[position].node] = position
        for visit in visits[instance.vehicles[vehicle].locked_count + 1 : tour.size + 1]:
            plan.tour_of[instance.nodes[visit.node].order] = vehicle
        if instance.loaded:
            weigh_visits(instance, plan, vehicle, whole(tour))


@subroutine
def set_tour(instance: Instance, plan: Plan, vehicle: int, stops: Array) -> None:
    van, visits = instance.vehicles[vehicle], plan.visits[vehicle]
    plan.tours[vehicle].size = len(stops)
    _seat(instance, visits[0], van.start)
    _seat(instance, visits[len(stops) + 1], van.end)
    for stop in range(len(stops)):
        _seat(instance, visits[stop + 1], stops[stop])
        if stop >= van.locked_count:
            plan.tour_of[instance.nodes[stops[stop]].order] = vehicle
    for position in range(len(stops) + 1):
        link(instance, van, visits[position], visits[position + 1])
    refresh(instance, plan, vehicle, whole(plan.tours[vehicle]))


@subroutine
def put_in(instance: Instance, plan: Plan, order: int, placement: Record) -> None:
    """Insert the order's stops after the visits that the placement names."""
    vehicle = placement.vehicle
    touch(plan, vehicle)
    van, tour, visits = instance.vehicles[vehicle], plan.tours[vehicle], plan.visits[vehicle]
    first, last = instance.orders[order].first, instance.orders[order].last
    added = last - first + 1
    for position in range(tour.size + 1, placement.last, -1):
        visits[position + added] = visits[position]
    for position in range(placement.last, placement.first, -1):
        visits[position + 1] = visits[position]
    _seat(instance, visits[placement.first + 1], first)
    _seat(instance, visits[placement.last + added], last)
    for position in (placement.first + 1, placement.last + added):
        link(instance, van, visits[position - 1], visits[position])
        link(instance, van, visits[position], visits[position + 1])
    tour.size += added
    plan.tour_of[order] = vehicle
    refresh(instance, plan, vehicle, Span(placement.first + 1, placement.last + added + 1))


@subroutine
def close_up(instance: Instance, plan: Plan, vehicle: int) -> None:
    """Remove the stops whose orders have left the tour."""
    van, tour, visits = instance.vehicles[vehicle], plan.tours[vehicle], plan.visits[vehicle]
    kept, follows_hole, changed = van.locked_count, False, Span(tour.size + 1, 0)
    for position in range(van.locked_count + 1, tour.size + 2):
        visit = visits[position]
        if position <= tour.size and plan.tour_of[instance.nodes[visit.node].order] != vehicle:
            follows_hole = True
            continue
        kept += 1
        if kept < position:
            visits[kept] = visit
        if follows_hole:
            link(instance, van, visits[kept - 1], visits[kept])
            follows_hole, changed = False, Span(min(changed.first, kept), kept)
    if changed.first <= changed.last:
        tour.size = kept - 1
        refresh(instance, plan, vehicle, changed)


@subroutine
def put_aside(plan: Plan, score: Score, snapshot: Snapshot) -> None:
    count = 0
    for vehicle in range(len(plan.tours)):
        snapshot.sizes[vehicle] = plan.tours[vehicle].size
        for visit in plan.visits[vehicle, 1 : plan.tours[vehicle].size + 1]:
            snapshot.stops[count] = visit.node
            count += 1
    write_score(snapshot.score, score)


@kernel
def restore(instance: Instance, plan: Plan, snapshot: Snapshot) -> None:
    """Make the plan that of the snapshot, whose score is not read."""
    for order in range(len(plan.tour_of)):
        if plan.tour_of[order] != SETTLED:
            plan.tour_of[order] = NONE
    count = 0
    for vehicle in range(len(plan.tours)):
        set_tour(instance, plan, vehicle, snapshot.stops[count : count + snapshot.sizes[vehicle]])
        count += snapshot.sizes[vehicle]
    commit(plan)


@kernel
def take_snapshot(instance: Instance, plan: Plan, snapshot: Snapshot) -> None:
    commit(plan)
    put_aside(plan, score_of(instance, plan), snapshot)


@inlined
def _seat(instance: Instance, visit: Record, node: int) -> None:
    visit.node, visit.place = node, instance.nodes[node].place


@inlined
def _copy(visits: Records, target: Records) -> None:
    for position in range(len(visits)):
        target[position] = visits[position]
