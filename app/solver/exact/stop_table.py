"""What the dynamic programme knows of each stop before it sets out."""

import numpy as np

from app.solver.jit.arrays import Array, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import kernel
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg
from app.solver.model.problem import TOLERANCE
from app.solver.tour.deadlines import tighten

ENTRIES = 3  # the cheapest ways into a stop, whose mean is its typical entry

STOP = record(
    opens="f8",
    deadline="f8",
    least_entry="f8",  # cost of the cheapest leg that can lead here
    typical_entry="f8",
    key="u8",  # a set's hash is the XOR of its stops' keys
    node="u4",
    place="u4",
    pickup="i4",  # the stop that must come before this one
    horizon="i4",  # while this one is ahead, no stop after the horizon can be next
)


class StopTable(Bundle):
    stops: Records  # the stops to be sequenced, by deadline
    quickest: Array  # [from place, to place]: times that no way by other stops can beat
    first_load: Array


def new_stop_table(instance: Instance, quickest: Array) -> StopTable:
    all_stops = instance.nodes[: instance.stop_count]
    in_play = instance.orders["in_play"]
    opens, deadlines = tighten(instance, quickest)
    nodes = np.flatnonzero(in_play[all_stops["order"]] & ~all_stops["is_locked"])
    nodes = nodes[deadlines[nodes].argsort(stable=True)]
    index_of = np.full(len(all_stops) + 1, NONE)  # the extra entry maps `NONE` to itself
    index_of[nodes] = np.arange(len(nodes))

    stops = np.zeros(len(nodes), STOP)
    stops["node"], stops["place"] = nodes, all_stops["place"][nodes]
    stops["pickup"] = index_of[all_stops["pickup"][nodes]]
    # Twice the tolerance, so that rounding never prunes a tour that is just in time.
    stops["opens"], stops["deadline"] = opens[nodes], deadlines[nodes] + 2 * TOLERANCE
    stops["key"] = np.random.default_rng(0).integers(2**64, size=len(nodes), dtype=np.uint64)
    earliest_from = np.minimum.accumulate(stops["opens"][::-1])[::-1]
    stops["horizon"] = np.searchsorted(earliest_from, stops["deadline"], side="right") - 1

    entries = np.full((len(nodes), ENTRIES), FOREVER)
    _find_entries(instance, stops, entries)
    usable = entries < FOREVER
    stops["least_entry"] = entries[:, 0]
    stops["typical_entry"] = entries.sum(axis=1, where=usable) / usable.sum(axis=1).clip(min=1)
    return StopTable(stops, quickest, instance.preload[in_play].sum(axis=0))


@kernel
def _find_entries(instance: Instance, stops: Records, entries: Array) -> None:
    vehicle = instance.vehicles[0]
    outset = instance.locked[-1] if vehicle.locked_count > 0 else vehicle.start
    for origin in range(-1, len(stops)):
        node = instance.nodes[stops[origin].node if origin >= 0 else outset]
        leaves = (stops[origin].opens if origin >= 0 else node.opens) + node.service
        for target in range(len(stops)):
            stop, cheapest = stops[target], entries[target]
            if leaves > stop.deadline or target == origin or stop.node == node.pickup:
                continue
            if leaves + leg(instance, vehicle.time, node.place, stop.place) <= stop.deadline:
                cost = leg(instance, vehicle.cost, node.place, stop.place)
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
