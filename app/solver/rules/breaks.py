"""A vehicle that is used takes each of its breaks in turn, at a stop or on the road.

The visits' times leave the breaks out. A break then fits into a leg much as a stop would, so only
the few legs within its window need a look.
"""

from typing import NamedTuple

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg
from app.solver.model.problem import TOLERANCE, Objective, Violation
from app.solver.model.timetable import Timetable, excess_over, note_excess
from app.solver.model.tour import KEPT, UNKNOWN, Change, Insertion, Scope, Tour
from app.solver.rules.rule import Rule
from app.solver.rules.setup import work_at
from app.solver.rules.time_windows import delayed, first_leg_open_at, narrow_to_duration
from app.solver.rules.windows import earliest_start, is_late, resolution, start_of_work


class _Delay(NamedTuple):
    """What the breaks so far do to the visits from a position on: see `time_windows.DETOUR`."""

    position: int
    added: float
    earliest_origin: float
    latest_origin: float


@inlined
def breaks_of(instance: Instance, vehicle: Record) -> Records:
    return instance.nodes[vehicle.end + 1 : vehicle.end + 1 + vehicle.break_count]


@inlined
def _narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Scope:
    shift = instance.nodes[tour.vehicle.end].closes - instance.nodes[tour.vehicle.start].opens
    return narrow_to_duration(instance, tour, order, scope, shift)


@inlined
def _allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    """Whether each break still fits somewhere, were it the only one."""
    if tour.summary.violations > 0:
        return True
    if insertion.estimate.earliest_finish > instance.nodes[tour.vehicle.end].closes + TOLERANCE:
        return False
    for rest in breaks_of(instance, tour.vehicle):
        if not _still_fits(instance, tour, insertion, rest):
            return False
    return True


@inlined
def _still_fits(instance: Instance, tour: Tour, insertion: Insertion, rest: Record) -> bool:
    first, last, visits = insertion.detours[0], insertion.detours[1], tour.visits
    saved = min(last.added, 0.0)
    opening = first_leg_open_at(tour, 0, rest.opens + rest.service + saved)
    for position in range(opening, tour.summary.size + 1):
        here, after = visits[position], visits[position + 1]
        clock, added = here.departure, 0.0
        if position > insertion.first:
            detour = first if position <= insertion.last else last
            clock, added = delayed(here, detour), detour.added
        if is_late(rest, clock):
            return False
        busy = after.busy
        if position >= insertion.first:
            busy += first.added if position < insertion.last else last.added
        latest = after.latest - saved
        if position < insertion.last:
            detour = first if position < insertion.first else last
            latest = min(latest, detour.latest_origin + busy)
        work = instance.nodes[after.node].service
        departure = max(clock + busy - here.busy - added, rest.opens + work) + rest.service
        if position in (insertion.first, insertion.last):
            departure = max(
                departure,
                _around_new_stop(
                    instance, insertion, position, rest, clock, here.busy + added, busy
                ),
            )
        if departure <= latest + TOLERANCE:
            return True
    return False


@inlined
def _around_new_stop(
    instance: Instance,
    insertion: Insertion,
    position: int,
    rest: Record,
    clock: float,
    busy_before: float,
    busy_after: float,
) -> float:
    """The departure from the next visit, with the break just before the new stop or just after."""
    order = instance.orders[insertion.order]
    if insertion.first == insertion.last and order.first < order.last:
        return clock
    is_last = position == insertion.last
    detour = insertion.detours[int(is_last)]
    node = instance.nodes[order.last if is_last else order.first]
    departure = FOREVER
    if not is_late(rest, detour.clock):
        departure = detour.clock + rest.service + busy_after - detour.busy
    leaves = max(clock + detour.busy - busy_before, rest.opens + node.service) + rest.service
    if leaves <= node.deadline + node.service + node.setup + TOLERANCE:
        departure = min(departure, max(leaves, detour.clock) + busy_after - detour.busy)
    return departure


@subroutine
def _summarise(instance: Instance, tour: Tour, change: Change) -> int:
    """Gives each break in turn its best leg. For a single break, that is the best timetable."""
    summary, vehicle, start = tour.summary, tour.vehicle, tour.visits[0]
    if summary.size == 0:
        return KEPT
    delay = _Delay(0, 0.0, start.departure, start.latest)
    summary.earliest_finish, summary.least_duration = _finish_and_duration(tour, delay)
    for rest in breaks_of(instance, vehicle):
        is_first = delay.position == 0
        delay = _best_leg(instance, tour, rest, delay)
        if delay.added == NONE:
            return delay.position if is_first else UNKNOWN
    is_single = vehicle.break_count == 1
    if instance.has_rides or (instance.has_window_choice and not is_single):
        return UNKNOWN
    summary.finish, summary.duration = _finish_and_duration(tour, delay)
    if instance.has_window_choice:
        summary.finish = summary.duration = FOREVER
    elif is_single and instance.objective == Objective.MAKESPAN.value:
        summary.earliest_finish = summary.finish
    elif is_single and (vehicle.prices_duration or summary.duration > vehicle.max_duration):
        summary.least_duration = summary.duration
    return KEPT


@inlined
def _best_leg(instance: Instance, tour: Tour, rest: Record, delay: _Delay) -> _Delay:
    """If no leg has room, `added` is `NONE` and `position` is where the window closes."""
    summary, visits = tour.summary, tour.visits
    by_finish = instance.objective == Objective.MAKESPAN.value
    enough = summary.earliest_finish if by_finish else summary.least_duration
    if not (by_finish or tour.vehicle.prices_duration):
        enough = max(enough, tour.vehicle.max_duration)
    best, least = _Delay(summary.size + 1, float(NONE), 0.0, 0.0), 2 * FOREVER
    opening = first_leg_open_at(tour, delay.position, rest.opens + rest.service)
    for position in range(opening, summary.size + 1):
        here, after = visits[position], visits[position + 1]
        clock = max(here.departure, delay.earliest_origin + here.busy + delay.added)
        if is_late(rest, clock):
            return _Delay(position, best.added, 0.0, 0.0) if best.added == NONE else best
        node = instance.nodes[after.node]
        arrival = max(clock + here.drive, start_of_work(instance, rest, clock)) + rest.service
        begins, work = earliest_start(instance, node, arrival), work_at(node, here.place)
        latest = min(after.latest - work, node.deadline)
        if begins > latest + TOLERANCE:
            continue
        added = delay.added + rest.service
        busy = after.busy - work + added
        origin = min(delay.latest_origin, rest.closes - here.busy - delay.added, latest - busy)
        trial = _Delay(position + 1, added, begins - busy, origin)
        finish, duration = _finish_and_duration(tour, trial)
        value = finish if by_finish else duration
        if value < least:
            best, least = trial, value
            if value <= enough + resolution(enough):
                break
    return best


@inlined
def _finish_and_duration(tour: Tour, delay: _Delay) -> tuple[float, float]:
    """As if the breaks that are still to come caused no waiting."""
    end = tour.visits[tour.summary.size + 1]
    busy = end.busy + tour.vehicle.break_time
    finish = max(end.departure, delay.earliest_origin + busy)
    return finish, max(busy, finish - delay.latest_origin)


@inlined
def place_breaks(instance: Instance, timetable: Timetable, vehicle: Record, size: int) -> bool:
    """Places them for the fewest late starts, then the earliest finish. Whether none is late."""
    labels, breaks = timetable.break_labels, breaks_of(instance, vehicle)
    for stop in range(size + 2):
        for taken in range(len(breaks) + 1):
            labels[stop, taken].late = 2**30
    origin = instance.nodes[vehicle.start]
    labels[0, 0].late, labels[0, 0].departure = 0, origin.opens

    for stop in range(size + 1):
        node = instance.nodes[timetable.stops[stop] if stop < size else vehicle.end]
        whole_drive = leg(instance, vehicle.time, origin.place, node.place)
        for taken_before in range(len(breaks) + 1 if stop > 0 else 1):
            clock, late = labels[stop, taken_before].departure, labels[stop, taken_before].late
            drive = whole_drive if whole_drive < FOREVER else 0.0
            for taken in range(taken_before, len(breaks) + 1):
                if taken > taken_before:
                    rest = breaks[taken - 1]
                    start = start_of_work(instance, rest, clock)
                    drive -= min(drive, start - clock)
                    late += is_late(rest, start)
                    clock = start + rest.service
                start = start_of_work(instance, node, clock + drive)
                reached = late + is_late(node, start), start + work_at(node, origin.place)
                best = labels[stop + 1, taken]
                if reached <= (best.late, best.departure):
                    best.late, best.departure = reached
                    best.taken_before = taken_before
        origin = node

    taken = len(breaks)
    for stop in range(size, -1, -1):
        taken_before = labels[stop + 1, taken].taken_before
        timetable.break_positions[taken_before:taken] = stop
        taken = taken_before
    return bool(labels[size + 1, len(breaks)].late == 0)


@inlined
def _excess(
    instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
) -> None:
    for index in range(len(rows)):
        if rows[index].is_break:
            lateness = excess_over(rows[index].start, instance.nodes[rows[index].node].closes)
            note_excess(timetable, summary, index, Violation.BREAK.value, lateness)


BREAKS = Rule(
    applies=lambda instance: instance.vehicles["break_count"] > 0,
    reads_clock=True,
    narrow=_narrow,
    allows=_allows,
    summarise=_summarise,
    excess=_excess,
)
