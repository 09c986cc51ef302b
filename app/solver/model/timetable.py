"""The arrays of a full timetable: a row for a tour's start, each stop and break, and its end."""

import numpy as np

from app.solver.jit.arrays import Array, Record, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.model.problem import TOLERANCE, Violation

ROW = record(
    drive="f8",  # travel time to the next row with a place
    length="f8",  # distance of that leg
    work="f8",
    busy="f8",  # travel and work before this row starts, were there no waiting
    release="f8",  # it may not start before this
    latest="f8",  # nor after this, or something gets worse
    arrival="f8",
    start="f8",
    ride_limit="f8",
    ride_allowed="f8",  # the limit, or the present ride if that is longer
    node="u4",
    ride_from="i4",  # the row where the ride that ends here begins
    is_break="?",
    no_road="?",  # none leads here
)
# The best way to leave a stop with a given number of breaks behind.
BREAK_LABEL = record(departure="f8", late="i4", taken_before="i4")


class Timetable(Bundle):
    stops: Array  # the tour to be worked out, without start, end and breaks
    break_positions: Array  # for each break, how many stops come before it
    best_break_positions: Array
    break_labels: Records  # [stops made, breaks taken]
    rows: Records
    excess: Array  # [row, kind of violation]
    row_of: Array  # [node]
    load: Array


def new_timetable(instance: Instance) -> Timetable:
    stops, breaks = instance.stop_count, int(instance.vehicles["break_count"].max())
    return Timetable(
        stops=np.zeros(stops, np.int32),
        break_positions=np.zeros(breaks, np.int32),
        best_break_positions=np.zeros(breaks, np.int32),
        break_labels=np.zeros((stops + 2, breaks + 1), BREAK_LABEL),
        rows=np.zeros(stops + breaks + 2, ROW),
        excess=np.zeros((stops + breaks + 2, len(Violation))),
        row_of=np.zeros(len(instance.nodes), np.int32),
        load=np.zeros(instance.capacity.shape[1]),
    )


@inlined
def excess_over(value: float, limit: float) -> float:
    return value - limit if value > limit + TOLERANCE else 0.0


@inlined
def note_excess(timetable: Timetable, summary: Record, row: int, kind: int, excess: float) -> None:
    if excess > 0:
        summary.violations += timetable.excess[row, kind] == 0
        summary.excess += excess
        timetable.excess[row, kind] += excess
