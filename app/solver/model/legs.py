"""Travel between places."""

import math
from typing import NamedTuple

import numpy as np

from app.solver.jit.arrays import Array, Record
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.hints import prefetch, unlikely
from app.solver.model.instance import NONE, Instance


class LegTable(NamedTuple):
    """A vehicle's times, distances or costs. A loop that holds one need not find it anew."""

    instance: Instance
    matrix: Array
    factor: float
    transpose: Array  # the matrix again, unless `is_transposed`
    is_transposed: bool


@subroutine
def _line_between(instance: Instance, origin: int, destination: int) -> float:
    one, other = instance.points[origin], instance.points[destination]
    x, y, z = one[0] - other[0], one[1] - other[1], one[2] - other[2]
    length = math.sqrt(x * x + y * y + z * z)
    length = length if length > 0 else 0.0  # it is not a number at the extra place
    if instance.diameter > 0:
        length = instance.diameter * math.asin(min(length / instance.diameter, 1.0))
    return np.floor(length + 0.5) if instance.rounds_legs else length


@inlined
def leg(instance: Instance, legs: Record, origin: int, destination: int) -> float:
    if unlikely(instance.computes_legs):
        return float(_line_between(instance, origin, destination) * legs.factor)
    return float(instance.matrices[legs.matrix, origin, destination] * legs.factor)


@inlined
def table_of(instance: Instance, legs: Record) -> LegTable:
    is_transposed = legs.transpose != NONE
    transpose = instance.matrices[np.uint64(legs.transpose if is_transposed else legs.matrix)]
    return LegTable(instance, instance.matrices[legs.matrix], legs.factor, transpose, is_transposed)


@inlined
def leg_from(table: LegTable, origin: int, destination: int) -> float:
    if unlikely(table.instance.computes_legs):
        return _line_between(table.instance, origin, destination) * table.factor
    return float(table.matrix[origin, destination] * table.factor)


@inlined
def leg_into(table: LegTable, origin: int, destination: int) -> float:
    """For loops over origins: where it can, it reads a row instead of a column."""
    if table.is_transposed:
        return float(table.transpose[destination, origin] * table.factor)
    return leg_from(table, origin, destination)


@inlined
def prefetch_legs(table: LegTable, place: int, other: int) -> None:
    """For `leg_from` the place to the other, and `leg_into` it."""
    prefetch(table.matrix[place], other)
    prefetch(table.transpose[place], other)
