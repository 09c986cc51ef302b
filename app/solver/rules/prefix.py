"""The times of a tour's beginning, which can be extended stop by stop."""

from typing import NamedTuple

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.legs import leg
from app.solver.model.problem import TOLERANCE
from app.solver.rules.setup import work_at
from app.solver.rules.windows import earliest_start


class Prefix(NamedTuple):
    place: int
    clock: float  # on leaving the place, at the earliest; beyond `FOREVER` once it has been late
    busy: float  # travel and work so far
    leave_by: float  # the latest departure from the start that keeps it on time


@inlined
def extend(instance: Instance, prefix: Prefix, drive: float, node: Record) -> Prefix:
    start, work = earliest_start(instance, node, prefix.clock + drive), work_at(node, prefix.place)
    return Prefix(
        node.place,
        start + work if start <= node.deadline + TOLERANCE else 2 * FOREVER,
        prefix.busy + drive + work,
        min(prefix.leave_by, node.deadline - prefix.busy - drive),
    )


@inlined
def drive_to(instance: Instance, vehicle: Record, prefix: Prefix, node: Record) -> Prefix:
    return extend(instance, prefix, leg(instance, vehicle.time, prefix.place, node.place), node)


@inlined
def least_duration(prefix: Prefix) -> float:
    """Exact while no stop has more than one window."""
    return max(prefix.busy, prefix.clock - prefix.leave_by)
