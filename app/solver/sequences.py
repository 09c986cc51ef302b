"""Snapshots from tours of stops, and back."""

from collections.abc import Sequence
from itertools import chain, pairwise

import numpy as np

from app.solver.instance import Instance, node_of, stops_at
from app.solver.model import Tours
from app.solver.score import Snapshot, new_snapshot


def snapshot_of(instance: Instance, tours: Sequence[Sequence[int]]) -> Snapshot:
    """An unscored snapshot of each vehicle's nodes."""
    snapshot = new_snapshot(instance)
    snapshot.sizes[:] = [len(tour) for tour in tours]
    snapshot.stops[: snapshot.sizes.sum()] = list(chain.from_iterable(tours))
    return snapshot


def nodes_in(snapshot: Snapshot) -> list[list[int]]:
    stops = snapshot.stops.tolist()
    return [stops[begin:end] for begin, end in pairwise([0, *np.cumsum(snapshot.sizes).tolist()])]


def tours_in(instance: Instance, snapshot: Snapshot) -> Tours:
    stops = stops_at(instance, snapshot.stops[: snapshot.sizes.sum()])
    return [stops[begin:end] for begin, end in pairwise([0, *np.cumsum(snapshot.sizes).tolist()])]


def locked_tours(instance: Instance) -> list[list[int]]:
    locked = instance.locked.tolist()
    spans = instance.vehicles[["first_locked", "locked_count"]].tolist()
    return [locked[first : first + count] for first, count in spans]


def follow_hint(instance: Instance, hint: Tours) -> Snapshot:
    """The locked stops, then those hinted orders that are whole, in sequence and eligible."""
    tours = locked_tours(instance)
    spans = instance.orders[["first", "last"]].tolist()
    free = instance.orders["in_play"].tolist()
    for vehicle, stops in enumerate(hint):
        orders = {node_of(instance, stop): stop.order for stop in stops}
        positions = {node: position for position, node in enumerate(orders)}
        kept = set()
        for order in dict.fromkeys(orders.values()):
            first, last = spans[order]
            is_whole = first <= last and positions.get(first, len(orders)) <= positions.get(
                last, -1
            )
            if is_whole and free[order] and instance.eligible[order, vehicle]:
                free[order] = False
                kept |= {first, last}
        tours[vehicle] += [node for node in orders if node in kept]
    return snapshot_of(instance, tours)


def append_orders(instance: Instance, snapshot: Snapshot, orders: Sequence[int]) -> Snapshot:
    """Put each order at the end of its shortest eligible tour: the plan for when time is up."""
    tours, sizes = nodes_in(snapshot), snapshot.sizes.copy()
    spans = instance.orders[["first", "last"]].tolist()
    for order in orders:
        vehicle = np.where(instance.eligible[order], sizes, instance.stop_count).argmin()
        tours[vehicle] += range(spans[order][0], spans[order][1] + 1)
        sizes[vehicle] = len(tours[vehicle])
    return snapshot_of(instance, tours)
