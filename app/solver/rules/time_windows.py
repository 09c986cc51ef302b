"""Work starts inside a window, and a tour keeps to its shift. Other rules read these times.

Each visit has its earliest and its latest departure (Savelsbergh 1992), and the travel and work
up to it. A delay then reaches any later visit in constant time: what is left of it there is what
the waiting in between has not absorbed. With several windows at a stop that is only a bound.

A summary's `finish` and `duration` are those of some valid timetable, and its `earliest_finish`
and `least_duration` are bounds for all. Where the two agree, no full timetable is needed.
"""

import numpy as np

from app.solver.jit.arrays import Record, Records, record
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.legs import leg_from, leg_into, table_of
from app.solver.model.problem import TOLERANCE, Violation
from app.solver.model.timetable import Timetable, excess_over, note_excess
from app.solver.model.tour import KEPT, Change, Insertion, Scope, Segment, Tour, whole
from app.solver.rules.limits import narrow_to_room
from app.solver.rules.prefix import Prefix, extend
from app.solver.rules.rule import Rule
from app.solver.rules.setup import work_at
from app.solver.rules.windows import earliest_start, latest_start

# What an insertion does at one of its two positions. A clock less the travel and work so far is
# the time at which a vehicle that never waited would have left: an *origin*.
DETOUR = record(
    added="f8",  # travel and work, here and at the position before
    earliest_origin="f8",  # for the visits after it
    latest_origin="f8",  # for the visits before it
    clock="f8",  # on leaving the order's stop
    busy="f8",
)


@inlined
def _narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Scope:
    """To the legs within the order's windows, and to the time that they have to spare."""
    if not instance.has_deadlines:
        return scope
    stops, visits = instance.orders[order], tour.visits
    node, ending = instance.nodes[stops.first], instance.nodes[stops.last]
    first = first_leg_open_at(tour, scope.first, node.release + node.service)
    if instance.has_setup:
        return Scope(first, scope.last, scope.detour)
    last, service = scope.last, node.service + ending.service * (stops.first < stops.last)
    while last >= first and visits[last].departure > ending.deadline + TOLERANCE:
        last -= 1
    if last < first:
        return Scope(first, last, scope.detour)
    room = _room(visits[first], visits[last + 1]) - service
    if instance.nearly_metric:
        if room < -TOLERANCE:
            return Scope(first, first - 1, scope.detour)
        while first <= last and _room(visits[first], visits[first + 1]) < node.service - TOLERANCE:
            first += 1
        if visits[first].departure > node.deadline + TOLERANCE:
            last = first - 1
    return narrow_to_room(tour, Scope(first, last, scope.detour), tour.vehicle.time, room)


@inlined
def _room(visit: Record, later: Record) -> float:
    """The most travel and work that can be added between two visits."""
    return float(later.latest - visit.departure - (later.busy - visit.busy) + TOLERANCE)


@inlined
def first_leg_open_at(tour: Tour, low: int, time: float) -> int:
    """The first position from `low` on whose next visit need not be over before the time."""
    count = tour.summary.size + 1 - low
    while count > 1:  # halved without a branch, which would be mispredicted every other time
        half = count >> 1
        low += half * (tour.visits[np.uint64(low + half)].latest + TOLERANCE < time)
        count -= half
    return low + int(count > 0 and tour.visits[low + 1].latest + TOLERANCE < time)


@inlined
def narrow_to_duration(
    instance: Instance, tour: Tour, order: int, scope: Scope, longest: float
) -> Scope:
    """No timetable is shorter than its travel, work and breaks."""
    if instance.has_setup or tour.summary.violations > 0:
        return scope
    room = longest - tour.visits[tour.summary.size + 1].busy - tour.summary.break_time
    for stop in range(instance.orders[order].first, instance.orders[order].last + 1):
        room -= instance.nodes[stop].service
    return narrow_to_room(tour, scope, tour.vehicle.time, room)


@inlined
def _may_stop(instance: Instance, tour: Tour, position: int, segment: Segment) -> bool:
    if not instance.has_deadlines:
        return True
    times = table_of(instance, tour.vehicle.time)
    here, after = tour.visits[position], tour.visits[position + 1]
    arrival = here.departure + leg_into(times, here.place, segment.first_place)
    clock = max(arrival + segment.busy, segment.earliest_finish)
    clock += leg_from(times, segment.last_place, after.place)
    if not instance.has_setup:
        clock += after.busy - here.busy - here.drive
    is_in_time = arrival <= segment.latest_start + TOLERANCE
    return bool(is_in_time & (clock <= after.latest + 2 * TOLERANCE))


@inlined
def _allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    order, visits, times = (
        instance.orders[insertion.order],
        tour.visits,
        table_of(instance, tour.vehicle.time),
    )
    first, last = insertion.detours[0], insertion.detours[1]
    here = visits[insertion.first]
    prefix = Prefix(here.place, here.departure, here.busy, FOREVER)
    if order.first < order.last:
        prefix = _stop_at(
            instance,
            prefix,
            leg_into(times, here.place, instance.nodes[order.first].place),
            order.first,
            first,
        )
    if insertion.first < insertion.last:
        if not _rejoin(instance, tour, prefix, insertion.first + 1, first):
            return False
        here = visits[insertion.last]
        prefix = Prefix(here.place, delayed(here, first), here.busy + first.added, FOREVER)
    drive = leg_into(times, prefix.place, instance.nodes[order.last].place)
    prefix = _stop_at(instance, prefix, drive, order.last, last)
    if not _rejoin(instance, tour, prefix, insertion.last + 1, last):
        return False
    if insertion.first == insertion.last:
        first.added, first.earliest_origin = last.added, last.earliest_origin
        first.latest_origin = last.latest_origin
    first.latest_origin = min(first.latest_origin, last.latest_origin)

    estimate, end = insertion.estimate, visits[tour.summary.size + 1]
    saved = min(last.added, 0.0)
    busy = end.busy + last.added + tour.summary.break_time
    finish = max(delayed(end, last), visits[0].departure + saved + busy)
    origin = visits[0].latest - (0.0 if tour.vehicle.fixed_departure else saved)
    duration = max(busy, finish - min(origin, first.latest_origin))
    estimate.earliest_finish, estimate.least_duration = finish, duration
    estimate.finish = max(finish, estimate.finish + saved)
    estimate.duration = max(duration, estimate.duration + saved)
    return True


@inlined
def _stop_at(instance: Instance, prefix: Prefix, drive: float, stop: int, detour: Record) -> Prefix:
    prefix = extend(instance, prefix, drive, instance.nodes[stop])
    detour.clock, detour.busy = prefix.clock, prefix.busy
    return prefix


@inlined
def _rejoin(instance: Instance, tour: Tour, prefix: Prefix, position: int, detour: Record) -> bool:
    visit = tour.visits[position]
    drive = leg_from(table_of(instance, tour.vehicle.time), prefix.place, visit.place)
    prefix = extend(instance, prefix, drive, instance.nodes[visit.node])
    detour.added = prefix.busy - visit.busy
    detour.earliest_origin = prefix.clock - prefix.busy
    detour.latest_origin = min(prefix.leave_by, visit.latest - prefix.busy)
    return bool(prefix.clock <= visit.latest + TOLERANCE)


@inlined
def delayed(visit: Record, detour: Record) -> float:
    """The earliest departure from a visit after the detour."""
    unwaiting = detour.earliest_origin + visit.busy + detour.added
    return float(max(visit.departure + min(detour.added, 0.0), unwaiting))


@subroutine
def time_visits(instance: Instance, tour: Tour, change: Change) -> int:
    """In a tour that was on time, a change is followed only until its effect dies out."""
    summary, visits = tour.summary, tour.visits[: tour.summary.size + 2]
    if summary.has_put_off and not change.only_delays:
        change, summary.has_put_off = whole(tour), False
        for visit in visits:
            visit.release = instance.nodes[visit.node].release
    verdict = time_departures(instance, visits, change)
    if verdict != KEPT:
        change = whole(tour)
    if instance.has_deadlines:
        _time_latest(instance, visits, change, verdict == KEPT)
    if tour.vehicle.fixed_departure:
        visits[0].latest = visits[0].release
    note_finish(instance, tour)
    return verdict


@inlined
def time_departures(instance: Instance, visits: Records, change: Change) -> int:
    visits[0].departure, visits[0].busy = visits[0].release, 0.0
    verdict, previous = KEPT, visits[change.first - 1]
    clock, busy = previous.departure, previous.busy
    for position in range(change.first, len(visits)):
        visit = visits[position]
        node = instance.nodes[visit.node]
        start = max(clock + previous.drive, visit.release)
        if node.window_count > 1:
            start = earliest_start(instance, node, start)
        if start > node.deadline + TOLERANCE:
            verdict = min(verdict, position)
        work = work_at(node, previous.place)
        clock, busy = start + work, busy + (previous.drive + work)
        if position > change.last and clock == visit.departure:
            added = busy - visit.busy
            for unmoved in visits[position:]:
                unmoved.busy += added
            break
        visit.departure, visit.busy = clock, busy
        previous = visit
    return verdict


@inlined
def _time_latest(instance: Instance, visits: Records, change: Change, on_time: bool) -> None:
    """In a tour that is late, the latest departures that make nothing worse."""
    latest = visits[change.last + 1].latest if change.last + 1 < len(visits) else FOREVER
    for position in range(min(change.last + 1, len(visits) - 1), 0, -1):
        visit, previous = visits[position], visits[position - 1]
        node = instance.nodes[visit.node]
        latest = min(latest, node.deadline + node.service + node.setup)
        if position < change.first and latest == visit.latest:
            return
        visit.latest = latest if on_time else max(latest, visit.departure)
        latest = min(latest - work_at(node, previous.place), node.deadline)
        if node.window_count > 1:
            latest = latest_start(instance, node, latest)
        latest -= previous.drive
        if not on_time:
            latest = max(latest, previous.departure)
    visits[0].latest = latest


@inlined
def note_finish(instance: Instance, tour: Tour) -> None:
    summary, start, end = tour.summary, tour.visits[0], tour.visits[tour.summary.size + 1]
    summary.earliest_finish = summary.finish = end.departure
    summary.least_duration = summary.duration = max(end.busy, end.departure - start.latest)
    if instance.has_window_choice:
        summary.duration = end.departure - start.departure


@inlined
def _excess(
    instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
) -> None:
    for index in range(1, len(rows)):
        if not rows[index].is_break:
            kind = Violation.SHIFT.value if index == len(rows) - 1 else Violation.TIME_WINDOW.value
            lateness = excess_over(rows[index].start, instance.nodes[rows[index].node].closes)
            note_excess(timetable, summary, index, kind, lateness)


TIME_WINDOWS = Rule(
    applies=lambda instance: instance.has_deadlines,
    is_in_labels=True,
    visit_fields={
        "departure": "f8",  # at the earliest, without breaks
        "latest": "f8",  # the latest departure
        "busy": "f8",  # travel and work up to the departure
        "release": "f8",  # work starts no sooner; `ride_time` may put it off
    },
    summary_fields={
        **dict.fromkeys(["finish", "duration", "earliest_finish", "least_duration"], "f8"),
        "has_put_off": "?",
    },
    narrow=_narrow,
    may_stop=_may_stop,
    allows=_allows,
    summarise=time_visits,
    excess=_excess,
)
