"""Travel between places."""

from typing import NamedTuple

import numpy as np

from app.solver.jit.arrays import Array, Record
from app.solver.jit.compiling import inlined
from app.solver.jit.prefetching import prefetch
from app.solver.model.instance import NONE, Instance


class LegTable(NamedTuple):
    """A vehicle's times, distances or costs. A loop that holds one need not find it anew."""

    matrix: Array
    factor: float
    transpose: Array  # the matrix again, unless `is_transposed`
    is_transposed: bool


@inlined
def leg(instance: Instance, legs: Record, origin: int, destination: int) -> float:
    length: float = instance.matrices[legs.matrix, origin, destination] * legs.factor
    return length


@inlined
def table_of(instance: Instance, legs: Record) -> LegTable:
    is_transposed = legs.transpose != NONE
    transpose = instance.matrices[np.uint64(legs.transpose if is_transposed else legs.matrix)]
    return LegTable(instance.matrices[legs.matrix], legs.factor, transpose, is_transposed)


@inlined
def leg_from(table: LegTable, origin: int, destination: int) -> float:
    length: float = table.matrix[origin, destination] * table.factor
    return length


@inlined
def leg_into(table: LegTable, origin: int, destination: int) -> float:
    """For loops over origins: where it can, it reads a row instead of a column."""
    if table.is_transposed:
        length: float = table.transpose[destination, origin] * table.factor
        return length
    return leg_from(table, origin, destination)


@inlined
def prefetch_legs(table: LegTable, place: int, other: int) -> None:
    """For `leg_from` the place to the other, and `leg_into` it."""
    prefetch(table.matrix[place], other)
    prefetch(table.transpose[place], other)
