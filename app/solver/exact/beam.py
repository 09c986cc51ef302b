"""The layers of the dynamic programme, and how a layer is cut to the beam's width.

A *label* is one way to have made some stops. A *group* is the labels of a layer that have made the
same set of stops. Layer k holds the labels that have made k.
"""

import numpy as np

from app.solver.exact.stop_table import StopTable
from app.solver.jit.arrays import Array, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, NONE, Instance

LABEL = record(
    clock="f8",  # these three and `place` are a `Prefix`
    busy="f8",
    leave_by="f8",
    cost="f8",
    travel_time="f8",
    rank="f8",  # lower is more promising
    place="u4",
    stop="i4",
    parent="i4",  # in the layer before
    link="i4",  # of a child: its parent's group; then, the next label in its own group
)
GROUP = record(
    key="u8",
    least_ahead="f8",  # the sum of `least_entry` over the stops ahead
    typical_ahead="f8",  # and of `typical_entry`
    service_ahead="f8",
    first_label="i4",
    urgent="i4",  # the first stop ahead
)
TRAIL = record(stop="i4", parent="i4")
STATE = record(
    cost_weight="f8",  # the terms of a rank
    clock_weight="f8",
    urgency_weight="f8",
    bound="f8",  # the objective of a tour that is known
    threshold="f8",  # children ranked here or above would be cut
    layer="i8",
    groups="i8",
    expanded="i8",  # groups
    children="i8",
    was_cut="?",
)


class Beam(Bundle):
    state: Records  # one entry
    labels: Records
    children: Records
    groups: Records  # [layer % 2, group]
    made: Array  # [layer % 2, group, word]: a bit for each stop
    loads: Array  # [layer % 2, group, dimension]
    slots: Array  # a hash table of the groups
    ranks: Array
    trail: Records  # [layer - 1, label]


def new_beam(instance: Instance, table: StopTable, width: int) -> Beam:
    return Beam(
        state=np.zeros(1, STATE),
        labels=np.zeros(width, LABEL),
        children=np.empty(3 * width, LABEL),
        groups=np.zeros((2, width), GROUP),
        made=np.zeros((2, width, len(table.stops) // 64 + 1), np.uint64),
        loads=np.zeros((2, width, instance.capacity.shape[1])),
        slots=np.empty(8 * width + 8, np.int32),
        ranks=np.empty(3 * width),
        trail=np.empty((len(table.stops), width), TRAIL),
    )


def bytes_a_label(instance: Instance, table: StopTable) -> int:
    """What each unit of width costs in memory."""
    return sum(array.nbytes for array in vars(new_beam(instance, table, 1)).values())


@inlined
def has_made(made: Array, stop: int) -> bool:
    return bool(made[stop >> 6] & _bit(stop))


@inlined
def _bit(stop: int) -> np.uint64:
    return np.uint64(1) << np.uint64(stop & 63)


@subroutine
def cut(beam: Beam) -> None:
    """Keep the most promising children."""
    state, width = beam.state[0], len(beam.labels)
    ranks = beam.ranks[: state.children]
    for child in range(len(ranks)):
        ranks[child] = beam.children[child].rank
    state.threshold, state.was_cut = _select(ranks, width - 1), True
    ties = width
    for rank in ranks:
        ties -= rank < state.threshold
    state.children = 0
    for child in beam.children[: len(ranks)]:
        ties -= child.rank == state.threshold
        if child.rank < state.threshold or (child.rank == state.threshold and ties >= 0):
            beam.children[state.children] = child
            state.children += 1


@inlined
def _select(values: Array, place: int) -> float:
    """The value that sorting would put in the place (Hoare's quickselect)."""
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[place], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        low = left if right < place else low
        high = right if place < left else high
    return float(values[place])


@subroutine
def next_layer(instance: Instance, table: StopTable, beam: Beam) -> None:
    """Make the children the labels, grouped by their sets."""
    state = beam.state[0]
    if state.children > len(beam.labels):
        cut(beam)
    size = 4
    while size < 2 * state.children:
        size *= 2
    slots = beam.slots[:size]
    slots[:] = NONE
    state.groups = 0
    for index in range(state.children):
        beam.labels[index] = beam.children[index]
        label, step = beam.labels[index], beam.trail[state.layer, index]
        step.stop, step.parent = label.stop, label.parent
        group = beam.groups[
            1 - state.layer % 2, _find_group(instance, table, beam, slots, label.link, label.stop)
        ]
        label.link, group.first_label = group.first_label, index
    state.layer += 1
    state.expanded = state.children = 0
    state.threshold = FOREVER


@inlined
def _find_group(
    instance: Instance, table: StopTable, beam: Beam, slots: Array, parent: int, stop: int
) -> int:
    """The group of the parent's stops and one more. The hash only finds candidates."""
    state = beam.state[0]
    old, new = state.layer % 2, 1 - state.layer % 2
    key = beam.groups[old, parent].key ^ table.stops[stop].key
    before = beam.made[old, parent]
    slot = np.int64(key & np.uint64(len(slots) - 1))
    while slots[slot] != NONE:
        if beam.groups[new, slots[slot]].key == key:
            made, is_same = beam.made[new, slots[slot]], True
            for word in range(len(made)):
                added = _bit(stop) if word == stop >> 6 else np.uint64(0)
                is_same &= made[word] == before[word] | added
            if is_same:
                return int(slots[slot])
        slot = (slot + 1) & (len(slots) - 1)

    slots[slot] = index = state.groups
    state.groups += 1
    made = beam.made[new, index]
    for word in range(len(made)):
        made[word] = before[word]
    made[stop >> 6] |= _bit(stop)
    entry = table.stops[stop]
    for dimension in range(beam.loads.shape[2]):
        change = instance.load_change[entry.node, dimension]
        beam.loads[new, index, dimension] = beam.loads[old, parent, dimension] + change
    beam.groups[new, index] = beam.groups[old, parent]
    group = beam.groups[new, index]
    group.key, group.first_label = key, NONE
    group.least_ahead -= entry.least_entry
    group.typical_ahead -= entry.typical_entry
    group.service_ahead -= instance.nodes[entry.node].service
    while group.urgent < len(table.stops) and has_made(made, group.urgent):
        group.urgent += 1
    return int(index)
