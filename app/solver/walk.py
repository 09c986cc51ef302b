"""A vehicle part of the way along a tour, as far as windows are concerned."""

from typing import NamedTuple

from app.solver.arrays import Record
from app.solver.compiling import inlined
from app.solver.instance import Instance
from app.solver.rules import leave_on_time, leg, work_at


class Walk(NamedTuple):
    place: int
    clock: float  # on leaving the place, at the earliest; beyond `FOREVER` once it has been late
    busy: float  # travel and work so far
    leave_by: float  # the latest departure from the start that keeps it on time


@inlined
def walk_on(instance: Instance, van: Record, walk: Walk, node: Record) -> Walk:
    return drive_on(instance, walk, leg(instance, van.time, walk.place, node.place), node)


@inlined
def drive_on(instance: Instance, walk: Walk, drive: float, node: Record) -> Walk:
    """`walk_on`, where the travel time is at hand."""
    return Walk(
        node.place,
        leave_on_time(instance, node, walk.place, walk.clock + drive),
        walk.busy + drive + work_at(node, walk.place),
        min(walk.leave_by, node.closes - walk.busy - drive),
    )


@inlined
def least_duration(walk: Walk) -> float:
    """Exact while no stop has more than one window."""
    return max(walk.busy, walk.clock - walk.leave_by)
