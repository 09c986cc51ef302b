"""The full timetable of a sequence of stops and breaks: its times, violations and cost."""

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg
from app.solver.model.problem import TOLERANCE, Objective
from app.solver.model.timetable import Timetable
from app.solver.rules.max_duration import link_duration
from app.solver.rules.registry import cost_of, note_violations
from app.solver.rules.ride_time import link_rides, put_off_rides, ride_to, tighten_latest
from app.solver.rules.roads import gap_cost
from app.solver.rules.setup import setup_at
from app.solver.rules.windows import is_late, latest_start, resolution, start_of_work


@subroutine
def fill_timetable(
    instance: Instance,
    timetable: Timetable,
    vehicle: Record,
    summary: Record,
    break_count: int,
    leave_late: bool,
) -> None:
    """Works out the first `summary.size` stops and `break_count` breaks, and fills in the summary.

    The finish is the earliest, unless a later one is cheaper. With `leave_late`, the departure is
    the latest for that finish.
    """
    rows = timetable.rows[: summary.size + break_count + 2]
    _lay_out(timetable, vehicle, rows, summary.size, break_count)
    later_windows = _measure(instance, vehicle, rows, summary)
    has_rides = link_rides(instance, timetable, rows) | link_duration(vehicle, rows)
    may_end_later = vehicle.prices_duration and instance.objective != Objective.MAKESPAN.value
    if vehicle.fixed_departure or not may_end_later:
        later_windows = 0

    # A tour that leaves as late as it can and still waits has some stop at the end of a window.
    # Leaving a moment later takes that stop to its next window, where the tour may be shorter.
    not_before = best_not_before = -FOREVER
    best = FOREVER, FOREVER, FOREVER
    while True:
        _time(instance, vehicle, rows, not_before, has_rides, leave_late)
        _judge(instance, timetable, vehicle, rows, summary)
        is_worse = (summary.violations, summary.excess - TOLERANCE) > best[:2]
        if not is_worse and (summary.violations < best[0] or summary.cost < best[2] - TOLERANCE):
            best_not_before = not_before
            best = summary.violations, summary.excess, summary.cost
        if later_windows > 0 and not is_worse and summary.duration > rows[-1].busy + TOLERANCE:
            later_windows -= 1
            not_before = rows[0].start + 8 * resolution(rows[0].start)
        elif not_before != best_not_before:
            later_windows, not_before = 0, best_not_before
        else:
            return


@inlined
def _lay_out(
    timetable: Timetable, vehicle: Record, rows: Records, size: int, break_count: int
) -> None:
    stops = breaks = 0
    for index in range(len(rows)):
        row = rows[index]
        row.is_break = (
            index > 0 and breaks < break_count and timetable.break_positions[breaks] <= stops
        )
        if index == 0:
            row.node = vehicle.start
        elif row.is_break:
            breaks += 1
            row.node = vehicle.end + breaks
        elif stops < size:
            row.node = timetable.stops[stops]
            stops += 1
        else:
            row.node = vehicle.end
        row.ride_from = NONE


@inlined
def _measure(instance: Instance, vehicle: Record, rows: Records, summary: Record) -> int:
    """Finds the legs and the work. Returns how many windows follow the rows' first ones."""
    gaps = travel_cost = travel_time = setup_time = busy = 0.0
    later_windows, origin = 0, rows[0]
    origin.work = origin.busy = 0.0
    place = instance.nodes[origin.node].place
    for row in rows[1:]:
        node = instance.nodes[row.node]
        setup = setup_at(node, place)
        row.work, row.drive, row.length, row.no_road = node.service + setup, 0.0, 0.0, False
        if not row.is_break:
            origin.drive = leg(instance, vehicle.time, place, node.place)
            origin.length = leg(instance, vehicle.distance, place, node.place)
            cost = leg(instance, vehicle.cost, place, node.place)
            if max(origin.drive, origin.length, cost) >= FOREVER:
                row.no_road, gaps = True, gaps + 1
                origin.drive, origin.length, cost = 0.0, 0.0, gap_cost(instance)
            travel_cost += cost
            travel_time += origin.drive
            busy += origin.drive
            origin, place = row, node.place
        row.busy = busy
        busy += row.work
        setup_time += setup
        later_windows += node.window_count - 1
    summary.gaps, summary.setup_time = gaps, setup_time
    summary.travel_cost, summary.travel_time = travel_cost, travel_time
    return later_windows


@inlined
def _time(
    instance: Instance,
    vehicle: Record,
    rows: Records,
    not_before: float,
    has_rides: bool,
    leave_late: bool,
) -> None:
    for row in rows:
        row.release = -FOREVER
    rows[0].release = not_before
    _start_early(instance, rows)
    if has_rides and put_off_rides(rows, False):
        _find_latest(instance, vehicle, rows, FOREVER)
        _keep_rides(instance, rows)
    if leave_late and not vehicle.fixed_departure:
        _find_latest(instance, vehicle, rows, rows[-1].start)
        if rows[0].latest > rows[0].start:
            rows[0].release = rows[0].latest
            _start_early(instance, rows)
            _keep_rides(instance, rows)


@inlined
def _judge(
    instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
) -> None:
    summary.finish, summary.duration = rows[-1].start, rows[-1].start - rows[0].start
    summary.violations = summary.excess = 0.0
    for row in range(len(rows)):
        for kind in range(timetable.excess.shape[1]):
            timetable.excess[row, kind] = 0.0
    note_violations(instance, timetable, vehicle, rows, summary)
    summary.cost = cost_of(instance, vehicle, summary)


@subroutine
def _start_early(instance: Instance, rows: Records) -> None:
    """Starts every row as early as its window and its release allow."""
    clock = instance.nodes[rows[0].node].opens
    drive = 0.0
    for row in rows:
        node = instance.nodes[row.node]
        if row.is_break:
            row.start = start_of_work(instance, node, clock)
            driven = min(drive, row.start - clock)
            row.arrival = clock + driven
            drive -= driven
        else:
            row.arrival = clock + drive
            row.start = start_of_work(instance, node, max(row.arrival, row.release))
            drive = row.drive
        clock = row.start + row.work


@subroutine
def _find_latest(instance: Instance, vehicle: Record, rows: Records, finish_by: float) -> None:
    """Finds how late each row can start without adding to any violation."""
    for row in rows:
        row.latest = row.start if is_late(instance.nodes[row.node], row.start) else FOREVER
        if row.ride_from != NONE:
            row.ride_allowed = max(row.ride_limit, ride_to(rows, row))
    rows[-1].latest = min(rows[-1].latest, finish_by)
    if vehicle.fixed_departure:
        rows[0].latest = rows[0].start

    tightened = True
    while tightened:
        clock = FOREVER
        driven = 0.0  # of the coming leg, between its breaks and its destination
        for index in range(len(rows) - 1, -1, -1):
            row = rows[index]
            bound = clock - row.work - max(row.drive - driven, 0.0)
            latest = latest_start(instance, instance.nodes[row.node], min(bound, row.latest))
            clock = row.latest = max(latest, row.start)
            driven = driven + max(bound - row.latest, 0.0) if row.is_break else 0.0
        tightened = tighten_latest(rows)


@inlined
def _keep_rides(instance: Instance, rows: Records) -> None:
    while put_off_rides(rows, True):
        _start_early(instance, rows)
