"""Lays a model's travel out: as matrices or, where those would be large, as points."""

from collections.abc import Sequence

import numpy as np

from app.solver.jit.arrays import Array, Records
from app.solver.model.instance import FOREVER, NO_ROAD, NONE, Instance
from app.solver.model.lines import Lines, filled
from app.solver.model.problem import Model

# Beyond so many places, a leg is sooner computed than fetched from memory. One vehicle's searches
# that go forward in time need the matrix.
MOST_FILLED, MOST_FILLED_FOR_ONE_VEHICLE = 1500, 5200
MOST_TRANSPOSED_CELLS = 2**23  # in all
SHORT_CUT = 0.2  # less than this share of a leg is put down to rounding, or to quicker roads


def lines_to_keep(model: Model, is_searched: bool) -> Lines | None:
    """Those from which each leg is computed when it is needed."""
    lines, *others = model.matrices
    most = MOST_FILLED if len(model.vehicles) > 1 else MOST_FILLED_FOR_ONE_VEHICLE
    is_kept = not others and (len(lines) > most or not is_searched)
    return lines if is_kept and isinstance(lines, Lines) else None


def points_of(lines: Lines | None) -> Array:
    """The extra place is not a number, and so no distance from any other."""
    return np.vstack([np.zeros((0, 3)) if lines is None else lines.points, np.full(3, np.nan)])


def stack(matrices: Sequence[Array | Lines]) -> tuple[Array, list[int]]:
    """The matrices and, as far as memory allows, their transposes; and where each transpose is."""
    layers, transposes, places = [filled(matrix) for matrix in matrices], [], len(matrices[0])
    for index, matrix in enumerate(matrices):
        if isinstance(matrix, Lines) or _is_symmetric(matrix):
            transposes.append(index)
        elif (len(layers) - len(matrices) + 1) * places**2 <= MOST_TRANSPOSED_CELLS:
            transposes.append(len(layers))
            layers.append(matrix.T)
        else:
            transposes.append(NONE)
    stacked = np.zeros((len(layers), places + 1, places + 1))
    for layer, matrix in zip(stacked, layers, strict=True):
        np.minimum(matrix, NO_ROAD, out=layer[:places, :places])
    return stacked, transposes


def legs_between(instance: Instance, legs: Records, origins: Array, destinations: Array) -> Array:
    """For Python, what `legs.leg` is for kernels. The arrays of places broadcast."""
    if instance.computes_legs:
        lines = Lines(instance.points, instance.diameter, instance.rounds_legs)
        lengths = np.nan_to_num(lines[origins, destinations], copy=False)
    else:
        lengths = instance.matrices[legs["matrix"]][origins, destinations]
    scaled: Array = lengths * legs["factor"]
    return scaled


def typical_leg(matrices: Sequence[Array | Lines], legs: Records, places: Array) -> float:
    sample = places[:: len(places) // 100 + 1]
    lengths = matrices[legs["matrix"][0]][sample[:, None], sample]
    lengths = lengths[(lengths > 0) & (lengths < FOREVER)]
    return (float(lengths.mean() * legs["factor"].mean()) if lengths.size else 0.0) or 1.0


def has_short_cuts(matrices: Sequence[Array | Lines], legs: Records, places: Array) -> bool:
    """Whether, in a sample, the way by a third place is ever much shorter than the direct one."""
    sample = places[:: len(places) // 40 + 1]
    for matrix in np.unique(legs["matrix"]):
        direct = matrices[matrix][sample[:, None], sample]
        by_third = (direct[:, :, None] + direct).min(axis=1)
        if (direct > by_third + SHORT_CUT * (by_third + np.median(direct))).any():
            return True
    return False


def _is_symmetric(matrix: Array, block: int = 128) -> bool:
    return all(  # in blocks, because a whole transposed matrix falls out of the cache
        np.array_equal(matrix[row : row + block, row:], matrix[row:, row : row + block].T)
        for row in range(0, len(matrix), block)
    )
