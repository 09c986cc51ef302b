"""How plans rank, and how one is put aside."""

from typing import NamedTuple

import numpy as np

from app.solver.arrays import Array
from app.solver.bundles import Bundle
from app.solver.compiling import inlined
from app.solver.instance import FOREVER, Instance

GAP = 1e6  # a leg without a road is worse than any number of missing orders
TIE = 1e-7  # closer figures are equal


class Score(NamedTuple):
    """Lower is better, and an earlier field outweighs all later ones."""

    # `GAP` for each leg without a road, 1 for each required order that is out, and a fraction for
    # each other that must be served.
    missing: float
    violations: float
    excess: float
    priority: float  # of the orders dropped
    dropped: float
    cost: float
    travel_time: float

    @property
    def is_flawless(self) -> bool:
        return not any(self[:FAULTS])


WORST = Score(FOREVER, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
FAULTS = Score._fields.index("cost")  # the fields before this one are zero in a flawless plan


class Snapshot(Bundle):
    stops: Array  # nodes, tour after tour
    sizes: Array  # [vehicle]
    score: Array


def new_snapshot(instance: Instance) -> Snapshot:
    stops, sizes = (
        np.zeros(instance.stop_count, np.int32),
        np.zeros(len(instance.vehicles), np.int32),
    )
    return Snapshot(stops, sizes, np.array(WORST))


def copy_of(snapshot: Snapshot) -> Snapshot:
    return Snapshot(snapshot.stops.copy(), snapshot.sizes.copy(), snapshot.score.copy())


def score_in(snapshot: Snapshot) -> Score:
    return Score(*snapshot.score.tolist())


@inlined
def compare(one: Score, other: Score, fields: int) -> int:
    """Negative if `one` is better in the first few fields, positive if `other` is."""
    for field in range(fields):
        if abs(one[field] - other[field]) > TIE + abs(other[field]) * 1e-13:
            return -1 if one[field] < other[field] else 1
    return 0


@inlined
def is_better(one: Score, other: Score) -> bool:
    return compare(one, other, len(one)) < 0


@inlined
def read_score(row: Array) -> Score:
    return Score(row[0], row[1], row[2], row[3], row[4], row[5], row[6])


@inlined
def write_score(row: Array, score: Score) -> None:
    for field in range(len(score)):
        row[field] = score[field]
