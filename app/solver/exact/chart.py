"""What the dynamic programme knows of each stop before it sets out."""

import numpy as np

from app.solver.arrays import Array, Records, record
from app.solver.bundles import Bundle
from app.solver.compiling import kernel
from app.solver.deadlines import tighten
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE
from app.solver.rules import leg

ENTRIES = 3  # the cheapest ways into a stop, whose mean is its typical entry

MARK = record(
    opens="f8",
    deadline="f8",
    least_entry="f8",  # cost of the cheapest leg that can lead here
    typical_entry="f8",
    key="u8",  # a set's hash is the XOR of its stops' keys
    node="u4",
    place="u4",
    pickup="i4",  # the mark that must come before this one
    horizon="i4",  # while this one is ahead, no mark after the horizon can be next
)


class Chart(Bundle):
    marks: Records  # the stops to be sequenced, by deadline
    quickest: Array  # [from place, to place]: times that no way by other stops can beat
    first_load: Array


def new_chart(instance: Instance, quickest: Array) -> Chart:
    stops = instance.nodes[: instance.stop_count]
    in_play = instance.orders["in_play"]
    opens, deadlines = tighten(instance, quickest)
    nodes = np.flatnonzero(in_play[stops["order"]] & ~stops["is_locked"])
    nodes = nodes[deadlines[nodes].argsort(stable=True)]
    mark_of = np.full(len(stops) + 1, NONE)  # the extra entry maps `NONE` to itself
    mark_of[nodes] = np.arange(len(nodes))

    marks = np.zeros(len(nodes), MARK)
    marks["node"], marks["place"] = nodes, stops["place"][nodes]
    marks["pickup"] = mark_of[stops["pickup"][nodes]]
    # Twice the tolerance, so that rounding never prunes a tour that is just in time.
    marks["opens"], marks["deadline"] = opens[nodes], deadlines[nodes] + 2 * TOLERANCE
    marks["key"] = np.random.default_rng(0).integers(2**64, size=len(nodes), dtype=np.uint64)
    earliest_from = np.minimum.accumulate(marks["opens"][::-1])[::-1]
    marks["horizon"] = np.searchsorted(earliest_from, marks["deadline"], side="right") - 1

    entries = np.full((len(nodes), ENTRIES), FOREVER)
    _find_entries(instance, marks, entries)
    usable = entries < FOREVER
    marks["least_entry"] = entries[:, 0]
    marks["typical_entry"] = entries.sum(axis=1, where=usable) / usable.sum(axis=1).clip(min=1)
    return Chart(marks, quickest, instance.preload[in_play].sum(axis=0))


@kernel
def _find_entries(instance: Instance, marks: Records, entries: Array) -> None:
    van = instance.vehicles[0]
    outset = instance.locked[-1] if van.locked_count > 0 else van.start
    for origin in range(-1, len(marks)):
        node = instance.nodes[marks[origin].node if origin >= 0 else outset]
        leaves = (marks[origin].opens if origin >= 0 else node.opens) + node.service
        for target in range(len(marks)):
            mark, cheapest = marks[target], entries[target]
            if leaves > mark.deadline or target == origin or mark.node == node.pickup:
                continue
            if leaves + leg(instance, van.time, node.place, mark.place) <= mark.deadline:
                cost = leg(instance, van.cost, node.place, mark.place)
                for rank in range(len(cheapest) if cost < cheapest[-1] else 0):
                    cheapest[rank], cost = min(cheapest[rank], cost), max(cheapest[rank], cost)


@kernel
def shorten_via(quickest: Array, places: Array) -> None:
    """Some rounds of Floyd and Warshall's algorithm."""
    for via in places:
        onward = quickest[via]
        for origin in range(len(quickest)):
            row, to_via = quickest[origin], quickest[origin, via]
            for target in range(len(row) if origin != via else 0):
                row[target] = min(row[target], to_via + onward[target])
