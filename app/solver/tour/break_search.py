"""The best timetable of a sequence of stops, over the places that its breaks could have.

The places that give the earliest finish settle the windows, but say nothing of rides or of the
departure. For those, each break is moved alone, and then all together by branch and bound.
"""

from typing import NamedTuple

from app.solver.jit.arrays import Array, Record
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.problem import TOLERANCE, Objective
from app.solver.model.timetable import Timetable
from app.solver.rules.breaks import breaks_of, place_breaks
from app.solver.tour.timetable import fill_timetable

# How many rows of timetables each of the two searches may work out.
ROWS_FOR_VIOLATIONS, ROWS_FOR_COST = 400_000, 1_000


class _Rank(NamedTuple):
    violations: float
    excess: float
    finish: float  # zero where only the duration counts
    duration: float


class _Search(NamedTuple):
    timetable: Timetable
    vehicle: Record
    summary: Record
    leave_late: bool


@subroutine
def best_timetable(
    instance: Instance, timetable: Timetable, vehicle: Record, summary: Record, thorough: bool
) -> None:
    """`fill_timetable`. Unless `thorough`, the departure is settled only if the cost needs it."""
    is_duration = instance.objective == Objective.DURATION.value
    search = _Search(timetable, vehicle, summary, thorough or is_duration)
    is_on_time = vehicle.break_count > 0 and place_breaks(
        instance, timetable, vehicle, summary.size
    )
    best = _try(instance, search, vehicle.break_count)
    has_rides = instance.has_rides or vehicle.max_duration < FOREVER
    may_mend = has_rides and is_on_time and best.violations > 0
    may_end_sooner = has_rides and instance.objective == Objective.MAKESPAN.value
    if vehicle.break_count == 0 or not (search.leave_late or may_mend or may_end_sooner):
        return

    bound = _lower_bound(search, _try(instance, search, 0), 0)
    best = _move_each(instance, search, best, bound)
    is_mendable = may_mend and best.violations > bound.violations
    by_clock = instance.objective != Objective.TRAVEL.value and best.violations == 0
    if vehicle.break_count > 1 and (is_mendable or (by_clock and _is_better(bound, best))):
        _branch_and_bound(instance, search, best, bound)
    _try(instance, search, vehicle.break_count)


@inlined
def _move_each(instance: Instance, search: _Search, best: _Rank, bound: _Rank) -> _Rank:
    size, breaks = search.summary.size, breaks_of(instance, search.vehicle)
    positions, rows = search.timetable.break_positions, ROWS_FOR_VIOLATIONS
    for index in range(len(breaks)):
        kept = positions[index]
        highest = positions[index + 1] if index + 1 < len(breaks) else size
        for position in range(positions[index - 1] if index > 0 else 0, highest + 1):
            if rows < 0 or not _is_better(bound, best):
                break
            if _may_follow(instance, search, breaks[index], position):
                positions[index], rows = position, rows - size
                rank = _try(instance, search, len(breaks))
                if _is_better(rank, best):
                    best, kept = rank, position
        positions[index] = kept
    return best


@inlined
def _branch_and_bound(instance: Instance, search: _Search, best: _Rank, bound: _Rank) -> None:
    """A timetable with only the first few breaks bounds all that have the others too."""
    timetable, size, breaks = (
        search.timetable,
        search.summary.size,
        breaks_of(instance, search.vehicle),
    )
    positions, kept = timetable.break_positions, timetable.best_break_positions
    _copy(positions, kept)
    index = rows = 0
    positions[0] = -1
    while index >= 0:
        is_mended = best.violations <= bound.violations
        if rows > (ROWS_FOR_COST if is_mended else ROWS_FOR_VIOLATIONS):
            break
        positions[index] += 1
        if positions[index] > size:
            index -= 1
        elif _may_follow(instance, search, breaks[index], positions[index]):
            rank = _lower_bound(search, _try(instance, search, index + 1), index + 1)
            rows += size + 2
            if not (_is_better(rank, best) if is_mended else rank.violations < best.violations):
                continue
            if index + 1 == len(breaks):
                best = rank
                _copy(positions, kept)
            else:
                index += 1
                positions[index] = positions[index - 1] - 1
    _copy(kept, positions)


@inlined
def _may_follow(instance: Instance, search: _Search, rest: Record, position: int) -> bool:
    """Whether the windows let the break come after so many stops."""
    stops = search.timetable.stops
    if position > 0 and instance.nodes[stops[position - 1]].opens > rest.closes:
        return False
    return bool(
        position == search.summary.size or instance.nodes[stops[position]].closes >= rest.opens
    )


@inlined
def _try(instance: Instance, search: _Search, break_count: int) -> _Rank:
    summary = search.summary
    fill_timetable(
        instance, search.timetable, search.vehicle, summary, break_count, search.leave_late
    )
    finish = 0.0 if instance.objective == Objective.DURATION.value else summary.finish
    return _Rank(summary.violations, summary.excess, finish, summary.duration)


@inlined
def _lower_bound(search: _Search, rank: _Rank, break_count: int) -> _Rank:
    """From the timetable just tried, with so many breaks, for those with all of them."""
    if break_count == search.vehicle.break_count:
        return rank
    busy = search.vehicle.break_time
    for row in search.timetable.rows[: search.summary.size + break_count + 2]:
        busy += 0.0 if row.is_break else row.work + row.drive
    duration = max(rank.duration, busy) if rank.finish == 0 else busy
    return _Rank(rank.violations, rank.excess, rank.finish, duration)


@inlined
def _is_better(one: _Rank, other: _Rank) -> bool:
    for field in range(len(one)):
        if abs(one[field] - other[field]) > TOLERANCE:
            return one[field] < other[field]
    return False


@inlined
def _copy(positions: Array, target: Array) -> None:
    for index in range(len(positions)):
        target[index] = positions[index]
