"""What a sequence of stops costs on a vehicle, once its breaks are put in the best places."""

import numpy as np

from app.solver.arrays import Array, Record, Records, record
from app.solver.bundles import Bundle
from app.solver.compiling import inlined, subroutine
from app.solver.instance import FOREVER, Instance
from app.solver.model import TOLERANCE, Objective
from app.solver.rules import is_late, leg, start_of_work, work_at
from app.solver.timetable import Figures, Sheet, fill_timetable, new_sheet

# The best way to leave a stop with a given number of breaks behind.
PROGRESS = record(departure="f8", late="i4", taken_before="i4")


class Desk(Bundle):
    sheet: Sheet
    progress: Records  # [stops made, breaks taken]


def new_desk(instance: Instance) -> Desk:
    sheet = new_sheet(instance)
    shape = instance.stop_count + 2, len(sheet.break_positions) + 1
    return Desk(sheet, np.zeros(shape, PROGRESS))


@subroutine
def assess(instance: Instance, desk: Desk, vehicle: int, size: int, thorough: bool) -> Figures:
    """The figures of the first `size` stops on the desk's sheet.

    Unless `thorough`, the departure is settled only if the objective depends on it.
    """
    van = instance.vehicles[vehicle]
    leave_late = thorough or instance.objective == Objective.DURATION.value
    if van.break_count > 0:
        _place_breaks(instance, desk, van, size)
    figures = fill_timetable(instance, desk.sheet, vehicle, size, leave_late)
    if van.break_count == 0:
        return figures

    # The earliest finish settles the windows, but says nothing of rides or of the departure.
    has_rides = instance.has_rides or van.max_duration < FOREVER
    on_time = desk.progress[size + 1, van.break_count].late == 0
    if leave_late or (has_rides and on_time and figures.violations > 0):
        return _shift_breaks(instance, desk.sheet, vehicle, size, leave_late)
    return figures


@inlined
def tour_cost(instance: Instance, van: Record, figures: Figures) -> float:
    """What a used vehicle adds to the cost. The makespan belongs to no one tour."""
    cost: float = van.fixed_cost
    if instance.objective == Objective.TRAVEL.value:
        cost += figures.travel_cost
    elif instance.objective == Objective.DURATION.value:
        cost += figures.finish - figures.departure
    return cost


@inlined
def _place_breaks(instance: Instance, desk: Desk, van: Record, size: int) -> None:
    """Place the breaks for the fewest late starts, then the earliest finish."""
    progress = desk.progress
    for stop in range(size + 2):
        for taken in range(van.break_count + 1):
            progress[stop, taken].late = 2**30
    origin = instance.nodes[van.start]
    progress[0, 0].late = 0
    progress[0, 0].departure = origin.opens

    for stop in range(size + 1):
        node = instance.nodes[desk.sheet.stops[stop] if stop < size else van.end]
        whole_road = leg(instance, van.time, origin.place, node.place)
        for taken_before in range(van.break_count + 1 if stop > 0 else 1):
            clock = progress[stop, taken_before].departure
            late = progress[stop, taken_before].late
            road = whole_road if whole_road < FOREVER else 0.0
            for taken in range(taken_before, van.break_count + 1):
                if taken > taken_before:
                    rest = instance.nodes[van.end + taken]
                    start = start_of_work(instance, rest, clock)
                    road -= min(road, start - clock)
                    late += is_late(rest, start)
                    clock = start + rest.service
                start = start_of_work(instance, node, clock + road)
                reached = late + is_late(node, start), start + work_at(node, origin.place)
                best = progress[stop + 1, taken]
                if reached <= (best.late, best.departure):
                    best.late, best.departure = reached
                    best.taken_before = taken_before
        origin = node

    taken = van.break_count
    for stop in range(size, -1, -1):
        taken_before = progress[stop + 1, taken].taken_before
        desk.sheet.break_positions[taken_before:taken] = stop
        taken = taken_before


@inlined
def _shift_breaks(
    instance: Instance, sheet: Sheet, vehicle: int, size: int, leave_late: bool
) -> Figures:
    """Move each break in turn to the best position that its windows leave."""
    van = instance.vehicles[vehicle]
    positions = sheet.break_positions[: van.break_count]
    best = fill_timetable(instance, sheet, vehicle, size, leave_late)
    for index in range(len(positions)):
        rest = instance.nodes[van.end + 1 + index]
        kept = positions[index]
        lowest, highest = _room_for(positions, index, size)
        for position in range(lowest, highest + 1):
            if position > 0 and instance.nodes[sheet.stops[position - 1]].opens > rest.closes:
                break
            if position < size and instance.nodes[sheet.stops[position]].closes < rest.opens:
                continue
            positions[index] = position
            figures = fill_timetable(instance, sheet, vehicle, size, leave_late)
            if _is_gentler(instance, figures, best):
                best, kept = figures, position
            elif sheet.rows[position + index + 1].lateness > 0 and best.violations == 0:
                break
        positions[index] = kept
    return fill_timetable(instance, sheet, vehicle, size, leave_late)


@inlined
def _room_for(positions: Array, index: int, size: int) -> tuple[int, int]:
    lowest = positions[index - 1] if index > 0 else 0
    highest = positions[index + 1] if index + 1 < len(positions) else size
    return lowest, highest


@inlined
def _is_gentler(instance: Instance, one: Figures, other: Figures) -> bool:
    if one.violations != other.violations:
        return one.violations < other.violations
    if abs(one.excess - other.excess) > TOLERANCE:
        return one.excess < other.excess
    later = one.finish - other.finish
    if instance.objective != Objective.DURATION.value and abs(later) > TOLERANCE:
        return later < 0
    return later < one.departure - other.departure - TOLERANCE
