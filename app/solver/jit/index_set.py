"""A set of small whole numbers, which kernels can change, list and draw from in constant time."""

import numpy as np

from app.solver.jit.arrays import Array
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined


class IndexSet(Bundle):
    """A sparse set (Briggs and Torczon 1993): `slot_of` counts only where `items` agrees."""

    items: Array
    slot_of: Array
    count: Array  # one entry


def new_index_set(bound: int) -> IndexSet:
    return IndexSet(np.zeros(bound, np.uint32), np.zeros(bound, np.uint32), np.zeros(1, np.int64))


@inlined
def members(indices: IndexSet) -> Array:
    return indices.items[: indices.count[0]]


@inlined
def contains(indices: IndexSet, index: int) -> bool:
    slot = indices.slot_of[index]
    return bool((slot < indices.count[0]) & (indices.items[slot] == index))


@inlined
def add(indices: IndexSet, index: int) -> bool:
    """Whether it is new."""
    if contains(indices, index):
        return False
    slot = indices.count[0]
    indices.items[slot], indices.slot_of[index], indices.count[0] = index, slot, slot + 1
    return True


@inlined
def discard(indices: IndexSet, index: int) -> None:
    if contains(indices, index):
        indices.count[0] -= 1
        slot, last = indices.slot_of[index], indices.items[indices.count[0]]
        indices.items[slot], indices.slot_of[last] = last, slot


@inlined
def clear(indices: IndexSet) -> None:
    indices.count[0] = 0
