"""A limit on an order's *ride*: from leaving where it comes aboard to starting its delivery.

Waiting lengthens a ride, and putting off the visit where it begins shortens it again. That never
makes another visit earlier, so doing it by just enough, again and again, reaches the earliest
timetable that keeps every ride if there is one.
"""

import numpy as np

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg_from, leg_into, table_of
from app.solver.model.problem import TOLERANCE, Violation
from app.solver.model.timetable import Timetable, excess_over, note_excess
from app.solver.model.tour import (
    KEPT,
    UNKNOWN,
    Change,
    Insertion,
    Segment,
    Tour,
    trip_at,
    whole,
)
from app.solver.rules.rule import Rule
from app.solver.rules.setup import work_at
from app.solver.rules.time_windows import note_finish, time_departures, time_visits
from app.solver.rules.windows import resolution

AMPLE = 10.0  # typical legs: a ride with this much to spare is left out of the quick tests
MOST_ROUNDS = 8


def _tighten_windows(instance: Instance) -> None:
    """A window at one end of a ride implies one at the other (Cordeau 2006)."""
    nodes = instance.nodes
    deliveries = np.flatnonzero((nodes["max_ride_time"] < FOREVER) & (nodes["pickup"] != NONE))
    pickups = nodes["pickup"][deliveries]
    apart = nodes["max_ride_time"][deliveries] + nodes["service"][pickups] + nodes["setup"][pickups]
    release, deadline = nodes["release"], nodes["deadline"]
    release[pickups] = np.maximum(release[pickups], release[deliveries] - apart)
    deadline[deliveries] = np.minimum(deadline[deliveries], deadline[pickups] + apart)
    release[deliveries] = np.maximum(release[deliveries], nodes["opens"][pickups])
    deadline[pickups] = np.minimum(deadline[pickups], deadline[deliveries])


@inlined
def _may_stop(instance: Instance, tour: Tour, position: int, segment: Segment) -> bool:
    here, after = tour.visits[position], tour.visits[position + 1]
    if here.ride_slack >= FOREVER or instance.has_setup:
        return True
    times = table_of(instance, tour.vehicle.time)
    added = leg_into(times, here.place, segment.first_place) + segment.busy
    added += leg_from(times, segment.last_place, after.place) - here.drive
    return bool(added <= here.ride_slack + TOLERANCE)


@inlined
def _boards_from(instance: Instance, tour: Tour, order: int, position: int, first: int) -> int:
    limit = instance.nodes[instance.orders[order].last].max_ride_time
    boards_after = tour.visits[position].busy - limit - TOLERANCE
    while first < position and tour.visits[first + 1].busy < boards_after:
        first += 1
    return first


@inlined
def _allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    first, last, visits = insertion.detours[0], insertion.detours[1], tour.visits
    if first.added > visits[insertion.first].ride_slack + TOLERANCE:
        return False
    if last.added - first.added > visits[insertion.last].ride_slack + TOLERANCE:
        return False
    order = instance.orders[insertion.order]
    delivery = instance.nodes[order.last]
    boarded = first.busy
    if order.first == order.last:
        boarded = visits[_boards_at(tour, delivery, insertion.last)].busy
    work = delivery.service + delivery.setup
    ride = max(last.busy, last.clock - first.latest_origin) - work - boarded
    return bool(ride <= delivery.max_ride_time + TOLERANCE)


@inlined
def _boards_at(tour: Tour, delivery: Record, position: int) -> int:
    if delivery.pickup != NONE:
        return int(tour.store.position_of[delivery.pickup])
    return trip_at(tour, position) if delivery.is_loaded_for_trip else 0


@subroutine
def _summarise(instance: Instance, tour: Tour, change: Change) -> int:
    visits = tour.visits[: tour.summary.size + 2]
    if not change.only_delays:
        change = whole(tour)
        for visit in visits:
            visit.ride_slack = FOREVER
    longest_ride = visits[-1].departure - visits[0].departure
    if longest_ride + AMPLE * instance.typical_time < instance.least_ride_limit:
        return KEPT
    verdict, has_waiting = _find_slack(instance, tour, change)
    if verdict == KEPT and has_waiting:
        verdict = _put_off_pickups(instance, tour, change.first)
        if verdict == KEPT:
            note_finish(instance, tour)
        else:
            time_visits(instance, tour, whole(tour))
    return verdict


@inlined
def _find_slack(instance: Instance, tour: Tour, change: Change) -> tuple[int, bool]:
    """The verdict were there no waiting, and whether waiting makes some ride too long."""
    visits, verdict, has_waiting = tour.visits, KEPT, False
    ample = AMPLE * instance.typical_time
    for position in range(change.first, tour.summary.size + 1):
        visit = visits[position]
        node = instance.nodes[visit.node]
        boards = _boards_at(tour, node, position)
        limit = node.max_ride_time + work_at(node, visits[position - 1].place)
        slack = limit - (visit.busy - visits[boards].busy)
        has_waiting |= visit.departure - visits[boards].departure > limit
        if (slack < ample) & (boards < change.last):
            if slack < -TOLERANCE:
                verdict = min(verdict, position)
            for leg in visits[boards:position]:
                leg.ride_slack = min(leg.ride_slack, max(slack, 0.0))
    return verdict, has_waiting


@inlined
def _put_off_pickups(instance: Instance, tour: Tour, first: int) -> int:
    visits = tour.visits[: tour.summary.size + 2]
    for _ in range(MOST_ROUNDS):
        earliest, latest = len(visits), NONE
        for position in range(first, len(visits) - 1):
            visit = visits[position]
            node = instance.nodes[visit.node]
            boards = _boards_at(tour, node, position)
            pickup = visits[boards]
            leaves = (
                visit.departure - work_at(node, visits[position - 1].place) - node.max_ride_time
            )
            if leaves > pickup.departure + resolution(pickup.departure):
                if leaves > pickup.latest + TOLERANCE:
                    return position
                work = work_at(instance.nodes[pickup.node], visits[max(boards - 1, 0)].place)
                pickup.release, tour.summary.has_put_off = max(pickup.release, leaves - work), True
                earliest, latest = min(earliest, boards), max(latest, boards)
        if latest == NONE:
            return KEPT
        first = max(earliest, 1)
        verdict = time_departures(instance, visits, Change(first, latest, True))
        if verdict != KEPT:
            return verdict
    return UNKNOWN


@inlined
def link_rides(instance: Instance, timetable: Timetable, rows: Records) -> bool:
    """A tour that is given to be evaluated may have a delivery without its pickup before it."""
    trip = 0
    for index in range(len(rows) if instance.has_rides else 0):
        row = rows[index]
        node = instance.nodes[row.node]
        timetable.row_of[row.node], trip = index, index if node.is_reload else trip
        if node.max_ride_time < FOREVER:
            begins = trip if node.is_loaded_for_trip else 0
            begins = begins if node.pickup == NONE else timetable.row_of[node.pickup]
            if node.pickup == NONE or (begins < index and rows[begins].node == node.pickup):
                row.ride_from, row.ride_limit = begins, node.max_ride_time
    return instance.has_rides


@inlined
def ride_to(rows: Records, row: Record) -> float:
    begins = rows[row.ride_from]
    return float(row.start - begins.start - begins.work)


@subroutine
def put_off_rides(rows: Records, apply: bool) -> bool:
    """Whether waiting makes some ride too long. `apply` releases it later, within `latest`."""
    found = False
    for row in rows:
        if row.ride_from != NONE:
            begins = rows[row.ride_from]
            shortest = row.busy - begins.busy - begins.work
            release = row.start - max(row.ride_limit, shortest) - begins.work
            if apply:
                release = min(release, begins.latest)
            if release > begins.start + resolution(release):
                found = True
                if apply:
                    begins.release = max(begins.release, release)
    return found


@inlined
def tighten_latest(rows: Records) -> bool:
    """Whether the latest start of some ride's beginning has brought that of its end forward."""
    tightened = False
    for row in rows:
        if row.ride_from != NONE:
            begins = rows[row.ride_from]
            bound = max(begins.latest + begins.work + row.ride_allowed, row.start)
            if row.latest > bound + resolution(bound):
                row.latest, tightened = bound, True
    return tightened


@inlined
def _excess(
    instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
) -> None:
    for index in range(len(rows) - 1):
        row = rows[index]
        if row.ride_from != NONE:
            excess = excess_over(ride_to(rows, row), row.ride_limit)
            note_excess(timetable, summary, index, Violation.RIDE_TIME.value, excess)


RIDE_TIME = Rule(
    applies=lambda instance: instance.has_rides,
    reads_clock=True,
    prepare=_tighten_windows,
    visit_fields={"ride_slack": "f8"},  # how much longer its leg may take, for the rides under way
    may_stop=_may_stop,
    boards_from=_boards_from,
    allows=_allows,
    summarise=_summarise,
    excess=_excess,
)
