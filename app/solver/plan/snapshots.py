"""A plan put aside: its bare sequences, and its score."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from app.solver.jit.arrays import Array
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined
from app.solver.model.instance import NONE, Instance
from app.solver.model.layout import node_of, stops_at
from app.solver.model.problem import StopRef, Tours
from app.solver.model.relations import alternatives_to
from app.solver.model.tour import TourStore
from app.solver.plan.score import WORST, Score, write_score


class Snapshot(Bundle):
    stops: Array  # nodes, tour after tour
    sizes: Array  # [vehicle]
    score: Array


def new_snapshot(instance: Instance) -> Snapshot:
    stops = np.zeros(instance.most_visits, np.int32)
    return Snapshot(stops, np.zeros(len(instance.vehicles), np.int32), np.array(WORST))


def copy_of(snapshot: Snapshot) -> Snapshot:
    return Snapshot(snapshot.stops.copy(), snapshot.sizes.copy(), snapshot.score.copy())


def score_in(snapshot: Snapshot) -> Score:
    return Score(*snapshot.score.tolist())


@inlined
def put_aside(tours: TourStore, score: Score, snapshot: Snapshot) -> None:
    count = 0
    for vehicle in range(len(snapshot.sizes)):
        snapshot.sizes[vehicle] = size = tours.summaries[vehicle].size
        for visit in tours.visits[vehicle, 1 : size + 1]:
            snapshot.stops[count] = visit.node
            count += 1
    write_score(snapshot.score, score)


def snapshot_of(instance: Instance, tours: Sequence[Sequence[int]]) -> Snapshot:
    """An unscored snapshot of each vehicle's nodes."""
    snapshot = new_snapshot(instance)
    snapshot.sizes[:] = [len(tour) for tour in tours]
    snapshot.stops[: snapshot.sizes.sum()] = list(chain.from_iterable(tours))
    return snapshot


def vehicles_in(snapshot: Snapshot) -> Array:
    """That of each of its stops."""
    return np.repeat(np.arange(len(snapshot.sizes)), snapshot.sizes)


def only_tours(snapshot: Snapshot, is_kept: Array) -> Snapshot:
    """An unscored snapshot in which all other vehicles are idle."""
    stops = snapshot.stops[: snapshot.sizes.sum()][is_kept[vehicles_in(snapshot)]]
    return Snapshot(stops, snapshot.sizes * is_kept, np.array(WORST))


def merge_into(whole: Snapshot, parts: Sequence[Snapshot]) -> None:
    """Of parts that share no vehicle, and whose scores add up."""
    stops = np.concatenate([part.stops[: part.sizes.sum()] for part in parts])
    vehicles = np.concatenate([vehicles_in(part) for part in parts])
    whole.stops[: len(stops)] = stops[np.argsort(vehicles, kind="stable")]
    whole.sizes[:] = sum(part.sizes for part in parts)
    whole.score[:] = sum(part.score for part in parts)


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
    free = instance.orders["in_play"].copy()
    for vehicle, stops in enumerate(hint):
        nodes = [node_of(instance, stop) for stop in stops]
        positions = {node: position for position, node in reversed(list(enumerate(nodes)))}
        kept = set()
        for order in dict.fromkeys(stop.order for stop in stops if isinstance(stop, StopRef)):
            first, last = spans[order]
            is_in_turn = positions.get(first, len(nodes)) <= positions.get(last, NONE)
            if first <= last and is_in_turn and free[order] and instance.eligible[order, vehicle]:
                free[[order, *alternatives_to(instance, order)]] = False
                kept |= {positions[first], positions[last]}
        tours[vehicle] += _with_reloads(instance, vehicle, nodes, kept, tours[vehicle])
    return snapshot_of(instance, tours)


def _with_reloads(
    instance: Instance, vehicle: int, nodes: list[int], kept: set[int], locked: list[int]
) -> Iterator[int]:
    """The nodes at the kept positions, each after the last reload before it that is not locked."""
    reload: list[int] = []
    repeated = sum(node >= instance.first_reload for node in locked)
    for position, node in enumerate(nodes):
        if position in kept:
            yield from [*reload, node]
            reload = []
        elif node >= instance.first_reload:
            repeated -= 1
            if repeated < 0 and instance.eligible[instance.nodes["order"][node], vehicle]:
                reload = [node]


def append_orders(instance: Instance, snapshot: Snapshot, orders: Sequence[int]) -> Snapshot:
    """Put each order at the end of its shortest eligible tour: the plan for when time is up."""
    tours, sizes = nodes_in(snapshot), snapshot.sizes.copy()
    spans = instance.orders[["first", "last"]].tolist()
    for order in orders:
        vehicle = np.where(instance.eligible[order], sizes, instance.most_visits + 1).argmin()
        tours[vehicle] += range(spans[order][0], spans[order][1] + 1)
        sizes[vehicle] = len(tours[vehicle])
    return snapshot_of(instance, tours)
