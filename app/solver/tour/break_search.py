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
from app.solver.rules.registry import cost_of
from app.solver.tour.timetable import fill_timetable

# How many rows of timetables each of the two searches may work out.
ROWS_FOR_VIOLATIONS, ROWS_FOR_COST = 400_000, 1_000


class _Rank(NamedTuple):
    violations: float
    excess: float
    makespan: float  # the finish, under that objective
    cost: float
    finish: float  # these two only settle ties, so the search for a cost leaves them zero
    duration: float


class _Search(NamedTuple):
    timetable: Timetable
    vehicle: Record
    summary: Record
    thorough: bool


@subroutine
def best_timetable(
    instance: Instance, timetable: Timetable, vehicle: Record, summary: Record, thorough: bool
) -> None:
    """`fill_timetable`. Unless `thorough`, the departure is settled only if the cost needs it."""
    search = _Search(timetable, vehicle, summary, thorough)
    by_makespan = instance.objective == Objective.MAKESPAN.value
    is_on_time = vehicle.break_count > 0 and place_breaks(
        instance, timetable, vehicle, summary.size
    )
    best = _try(instance, search, vehicle.break_count)
    has_rides = instance.has_rides or vehicle.max_duration < FOREVER
    may_mend = has_rides and is_on_time and best.violations > 0
    may_cost_less = vehicle.prices_duration or (has_rides and by_makespan)
    if vehicle.break_count == 0 or not (thorough or may_mend or may_cost_less):
        return

    bound = _lower_bound(instance, search, _try(instance, search, 0), 0)
    best = _move_each(instance, search, best, bound)
    is_mendable = may_mend and best.violations > bound.violations
    by_clock = (vehicle.prices_duration or by_makespan) and best.violations == 0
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
            rank = _lower_bound(instance, search, _try(instance, search, index + 1), index + 1)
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
    summary, vehicle = search.summary, search.vehicle
    leave_late = search.thorough or vehicle.prices_duration
    fill_timetable(instance, search.timetable, vehicle, summary, break_count, leave_late)
    makespan = summary.finish if instance.objective == Objective.MAKESPAN.value else 0.0
    ties = (summary.finish, summary.duration) if search.thorough or not leave_late else (0.0, 0.0)
    return _Rank(summary.violations, summary.excess, makespan, summary.cost, ties[0], ties[1])


@inlined
def _lower_bound(instance: Instance, search: _Search, rank: _Rank, break_count: int) -> _Rank:
    """From the timetable just tried, with so many breaks, for those with all of them."""
    summary, busy = search.summary, search.vehicle.break_time
    if break_count == search.vehicle.break_count:
        return rank
    for row in search.timetable.rows[: summary.size + break_count + 2]:
        busy += 0.0 if row.is_break else row.work + row.drive
    summary.finish, summary.duration = -FOREVER, busy
    cost = cost_of(instance, search.vehicle, summary)
    if instance.objective != Objective.MAKESPAN.value:
        cost = max(cost, rank.cost)
    duration = busy if rank.duration > 0 else 0.0
    return _Rank(rank.violations, rank.excess, rank.makespan, cost, rank.finish, duration)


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
