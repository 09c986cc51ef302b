"""The times and violations of one sequence of nodes, under every rule.

A *ride* is a limit on the time between two rows: an order's `max_ride_time`, or the vehicle's
`max_duration` from its start to its end. Rides are kept by putting off the row where they begin.
Putting a row off never makes another earlier, so doing it by just enough, again and again,
reaches the earliest timetable that keeps them all if there is one.
"""

from typing import NamedTuple

import numpy as np

from app.solver.arrays import Array, Record, Records, record
from app.solver.bundles import Bundle
from app.solver.compiling import inlined, subroutine
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE
from app.solver.rules import (
    add_load,
    excess_over,
    is_late,
    latest_start,
    leg,
    overload,
    start_of_work,
    work_at,
)

ROW = record(
    road="f8",  # travel time to the next row with a place
    length="f8",  # distance of that leg
    work="f8",
    busy="f8",  # travel and work before this row starts, were there no waiting
    release="f8",  # it may not start before this
    latest="f8",  # nor after this, or something gets worse
    arrival="f8",
    start="f8",
    ride_limit="f8",
    ride_allowed="f8",  # the limit, or the present ride if that is longer
    lateness="f8",
    overload="f8",
    ride_excess="f8",  # at the end: the excess of all the vehicle's limits
    node="u4",
    ride_from="i4",  # the row where the ride that ends here begins
    is_break="?",
    no_road="?",  # none leads here
)


class Sheet(Bundle):
    """Room to work out one tour."""

    stops: Array  # the tour, without start, end and breaks
    break_positions: Array  # for each break, how many stops come before it
    rows: Records
    row_of: Array  # [node]
    load: Array


class Figures(NamedTuple):
    gaps: float  # legs without a road
    violations: float
    excess: float
    travel_cost: float
    travel_time: float
    distance: float
    departure: float
    finish: float


def new_sheet(instance: Instance) -> Sheet:
    breaks = int(instance.vehicles["break_count"].max())
    return Sheet(
        stops=np.zeros(instance.stop_count, np.int32),
        break_positions=np.zeros(breaks, np.int32),
        rows=np.zeros(instance.stop_count + breaks + 2, ROW),
        row_of=np.zeros(len(instance.nodes), np.int32),
        load=np.zeros(instance.capacity.shape[1]),
    )


@subroutine
def fill_timetable(
    instance: Instance, sheet: Sheet, vehicle: int, size: int, leave_late: bool
) -> Figures:
    """Work out the first `size` stops of the sheet, with the breaks where the sheet puts them."""
    van = instance.vehicles[vehicle]
    rows = sheet.rows[: size + van.break_count + 2]
    _lay_out(sheet, van, rows, size)
    gaps, travel_cost, travel_time, distance = _measure(instance, van, rows)
    has_rides = _link_rides(instance, sheet, van, rows)

    _run_forward(instance, rows)
    if has_rides and _put_off_rides(rows, False):
        _find_latest(instance, van, rows, FOREVER)
        _keep_rides(instance, rows)
    if leave_late and not van.fixed_departure:
        _find_latest(instance, van, rows, rows[-1].start)
        if rows[0].latest > rows[0].start:
            rows[0].release = rows[0].latest
            _run_forward(instance, rows)
            _keep_rides(instance, rows)

    _weigh(instance, sheet, vehicle, rows)
    violations = excess = 0.0
    for row in rows:
        row.lateness = excess_over(row.start, instance.nodes[row.node].closes)
        row.ride_excess = 0.0
        if row.ride_from != NONE:
            row.ride_excess = excess_over(_ride(rows, row), row.ride_limit)
        if row.node == van.end:
            row.ride_excess += excess_over(travel_time, van.max_travel_time)
            row.ride_excess += excess_over(distance, van.max_distance)
            row.ride_excess += max(size - van.max_stops, 0)
        violations += (row.lateness > 0) + (row.overload > 0) + (row.ride_excess > 0)
        excess += row.lateness + row.overload + row.ride_excess
    departure, finish = rows[0].start, rows[-1].start
    return Figures(gaps, violations, excess, travel_cost, travel_time, distance, departure, finish)


@inlined
def _lay_out(sheet: Sheet, van: Record, rows: Records, size: int) -> None:
    stops = breaks = 0
    for index in range(len(rows)):
        row = rows[index]
        row.is_break = (
            index > 0 and breaks < van.break_count and sheet.break_positions[breaks] <= stops
        )
        if index == 0:
            row.node = van.start
        elif row.is_break:
            breaks += 1
            row.node = van.end + breaks
        elif stops < size:
            row.node = sheet.stops[stops]
            stops += 1
        else:
            row.node = van.end
        row.release = -FOREVER
        row.ride_from = NONE


@inlined
def _measure(instance: Instance, van: Record, rows: Records) -> tuple[float, float, float, float]:
    gaps = travel_cost = travel_time = distance = busy = 0.0
    origin = rows[0]
    origin.work = origin.busy = 0.0
    place = instance.nodes[origin.node].place
    for row in rows[1:]:
        node = instance.nodes[row.node]
        row.work = work_at(node, place)
        row.road = row.length = 0.0
        row.no_road = False
        if not row.is_break:
            origin.road = leg(instance, van.time, place, node.place)
            origin.length = leg(instance, van.distance, place, node.place)
            cost = leg(instance, van.cost, place, node.place)
            if max(origin.road, origin.length, cost) >= FOREVER:
                row.no_road = True
                origin.road = origin.length = cost = 0.0
                gaps += 1
            travel_cost += cost
            travel_time += origin.road
            distance += origin.length
            busy += origin.road
            origin, place = row, node.place
        row.busy = busy
        busy += row.work
    return gaps, travel_cost, travel_time, distance


@inlined
def _link_rides(instance: Instance, sheet: Sheet, van: Record, rows: Records) -> bool:
    if van.max_duration < FOREVER:
        rows[-1].ride_from = 0
        rows[-1].ride_limit = van.max_duration
    if instance.has_rides:
        for index in range(len(rows)):
            row = rows[index]
            node = instance.nodes[row.node]
            sheet.row_of[row.node] = index
            if node.order == NONE or node.is_pickup:
                continue
            row.ride_limit = instance.orders[node.order].max_ride_time
            begins = 0 if node.pickup == NONE else sheet.row_of[node.pickup]
            is_aboard = node.pickup == NONE or (begins < index and rows[begins].node == node.pickup)
            if row.ride_limit < FOREVER and is_aboard:
                row.ride_from = begins
    return bool(instance.has_rides or van.max_duration < FOREVER)


@inlined
def _ride(rows: Records, row: Record) -> float:
    begins = rows[row.ride_from]
    return float(row.start - begins.start - begins.work)


@subroutine
def _run_forward(instance: Instance, rows: Records) -> None:
    """Start every row as early as its window and its release allow."""
    clock = instance.nodes[rows[0].node].opens
    road = 0.0
    for row in rows:
        node = instance.nodes[row.node]
        if row.is_break:
            row.start = start_of_work(instance, node, clock)
            driven = min(road, row.start - clock)
            row.arrival = clock + driven
            road -= driven
        else:
            row.arrival = clock + road
            row.start = start_of_work(instance, node, max(row.arrival, row.release))
            road = row.road
        clock = row.start + row.work


@subroutine
def _find_latest(instance: Instance, van: Record, rows: Records, finish_by: float) -> None:
    """Find how late each row can start without adding to any violation."""
    for row in rows:
        row.latest = row.start if is_late(instance.nodes[row.node], row.start) else FOREVER
        if row.ride_from != NONE:
            row.ride_allowed = max(row.ride_limit, _ride(rows, row))
    rows[-1].latest = min(rows[-1].latest, finish_by)
    if van.fixed_departure:
        rows[0].latest = rows[0].start

    tightened = True
    while tightened:
        clock = FOREVER
        driven = 0.0  # of the coming leg, between its breaks and its destination
        for index in range(len(rows) - 1, -1, -1):
            row = rows[index]
            bound = clock - row.work - max(row.road - driven, 0.0)
            latest = latest_start(instance, instance.nodes[row.node], min(bound, row.latest))
            clock = row.latest = max(latest, row.start)
            driven = driven + max(bound - row.latest, 0.0) if row.is_break else 0.0
        tightened = False
        for row in rows:
            if row.ride_from != NONE:
                begins = rows[row.ride_from]
                bound = max(begins.latest + begins.work + row.ride_allowed, row.start)
                if row.latest > bound + _resolution(bound):
                    row.latest = bound
                    tightened = True


@inlined
def _keep_rides(instance: Instance, rows: Records) -> None:
    while _put_off_rides(rows, True):
        _run_forward(instance, rows)


@subroutine
def _put_off_rides(rows: Records, apply: bool) -> bool:
    """Whether waiting makes some ride too long. `apply` releases it later, within `latest`."""
    found = False
    for row in rows:
        if row.ride_from != NONE:
            begins = rows[row.ride_from]
            shortest = row.busy - begins.busy - begins.work
            release = row.start - max(row.ride_limit, shortest) - begins.work
            if apply:
                release = min(release, begins.latest)
            if release > begins.start + _resolution(release):
                found = True
                if apply:
                    begins.release = max(begins.release, release)
    return found


@inlined
def _resolution(time: float) -> float:
    """The least change of a time that is more than rounding, so that the loops above end."""
    return max(TOLERANCE / 2, abs(time) * 1e-12)


@inlined
def _weigh(instance: Instance, sheet: Sheet, vehicle: int, rows: Records) -> None:
    sheet.load[:] = 0.0
    if instance.loaded and instance.preloaded:
        for row in rows:
            order = instance.nodes[row.node].order
            if order != NONE:
                add_load(sheet.load, instance.preload[order])
    for row in rows:
        row.overload = 0.0
        if instance.loaded and not row.is_break:
            row.overload = overload(instance, vehicle, sheet.load, instance.load_change[row.node])
            add_load(sheet.load, instance.load_change[row.node])
    rows[-1].overload = 0.0  # nothing leaves the end
