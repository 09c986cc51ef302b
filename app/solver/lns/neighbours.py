"""The stops nearest to each stop, and the vehicles nearest to each order: found when needed."""

import numpy as np

from app.solver.jit.arrays import Array, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import NONE, Instance
from app.solver.model.legs import leg, leg_from, table_of
from app.solver.rules.windows import due_by

NEAR_STOPS, NEAR_VEHICLES = 64, 8
NEAREST_STOPS = 16  # whose tours an order is tried in
TIME_APART = 0.2  # what the time between two stops' windows counts for, beside travel


class Neighbours(Bundle):
    movable: Array  # the stops that the search may move, by their offsets
    places: Array  # theirs
    offsets: Array  # theirs on two axes, if they have points: no leg is shorter than a difference
    index_of: Array  # [stop], in those three
    newcomers: Array  # those of them that an earlier plan lacked, where changes have a price
    stops: Array  # [stop, rank], beginning with the stop itself
    orders: Array  # those of the nearest of them
    vehicles: Array  # [order, rank], ending early with `NONE`
    has_few_vehicles: Array  # [order]: its list has all that may serve it, and not one of a type
    heap: Records  # of the list being made, with the farthest on top


def new_neighbours(instance: Instance) -> Neighbours:
    stops = instance.nodes[: instance.stop_count]
    is_movable = instance.orders["in_play"][stops["order"]] & ~stops["is_locked"]
    movable = np.flatnonzero(is_movable).astype(np.int32)
    offsets = _offsets(instance, stops["place"][movable])
    along = np.argsort(offsets[:, 0], kind="stable")
    movable, index_of = movable[along], np.zeros(len(stops), np.int32)
    index_of[movable] = np.arange(len(movable))
    is_new = instance.orders["previous_vehicle"][stops["order"][movable]] == NONE
    return Neighbours(
        movable=movable,
        places=stops["place"][movable],
        offsets=offsets[along],
        index_of=index_of,
        newcomers=movable[is_new & (instance.change_cost > 0)],
        stops=np.full((len(stops), min(NEAR_STOPS, len(movable))), NONE, np.int32),
        orders=np.zeros((len(stops), min(NEAREST_STOPS, len(movable))), np.uint32),
        vehicles=np.full((len(instance.orders), NEAR_VEHICLES), NONE, np.int32),
        has_few_vehicles=instance.eligible.view(np.uint8).sum(axis=1, dtype=np.uint32)
        <= NEAR_VEHICLES,
        heap=np.zeros(NEAR_STOPS, record(remoteness="f8", item="i8")),
    )


def _offsets(instance: Instance, places: Array) -> Array:
    if not (instance.computes_legs and len(places)):
        return np.zeros((len(places), 2))
    points = instance.points[places] - instance.points[places].mean(axis=0)
    widest: Array = points @ np.linalg.eigh(points.T @ points).eigenvectors[:, :0:-1]
    return widest * float(instance.vehicles["time"]["factor"][0])


@inlined
def stops_near(instance: Instance, neighbours: Neighbours, stop: int) -> Array:
    if neighbours.stops[stop, 0] == NONE:
        _list_stops(instance, neighbours, stop)
    nearest: Array = neighbours.stops[stop]
    return nearest


@inlined
def orders_near(instance: Instance, neighbours: Neighbours, stop: int) -> Array:
    stops_near(instance, neighbours, stop)
    nearest: Array = neighbours.orders[stop]
    return nearest


@inlined
def vehicles_near(instance: Instance, neighbours: Neighbours, order: int) -> Array:
    if neighbours.vehicles[order, 0] == NONE:
        _list_vehicles(instance, neighbours, order)
    nearest: Array = neighbours.vehicles[order]
    return nearest


@inlined
def list_next(instance: Instance, neighbours: Neighbours, most: int) -> int:
    """Makes the lists of so many more stops, and counts them."""
    count = 0
    for stop in neighbours.movable:
        if count < most and neighbours.stops[stop, 0] == NONE:
            _list_stops(instance, neighbours, stop)
            count += 1
    return count


@subroutine
def _list_stops(instance: Instance, neighbours: Neighbours, stop: int) -> None:
    times, one = table_of(instance, instance.vehicles[0].time), instance.nodes[stop]
    movable, heap = neighbours.movable, _empty_heap(neighbours, neighbours.stops.shape[1])
    own, offsets, due = neighbours.index_of[stop], neighbours.offsets, due_by(instance, stop)
    _replace_farthest(heap, stop, -1.0)
    own_along, own_across, reach = offsets[own, 0], offsets[own, 1], heap[0].remoteness
    # Outwards from the stop, which also spreads the ties among the stops at one address.
    for steps in range(1, len(movable)):
        is_in_reach = False
        for index in own - steps, own + steps:
            if not 0 <= index < len(movable):
                continue
            offset = offsets[np.uint64(index)]
            along, across = offset[0] - own_along, offset[1] - own_across
            is_in_reach |= abs(along) < reach
            if along * along + across * across >= reach * reach:
                continue
            remoteness = leg_from(times, one.place, neighbours.places[index])
            if remoteness < reach:
                other = instance.nodes[movable[index]]
                apart = max(
                    one.release - due_by(instance, movable[index]), other.release - due, 0.0
                )
                _replace_farthest(heap, movable[index], remoteness + TIME_APART * apart)
                reach = heap[0].remoteness
        if not is_in_reach:
            break
    _write_sorted(heap, neighbours.stops[stop])
    for rank in range(neighbours.orders.shape[1]):
        neighbours.orders[stop, rank] = instance.nodes[neighbours.stops[stop, rank]].order


@subroutine
def _list_vehicles(instance: Instance, neighbours: Neighbours, order: int) -> None:
    place = instance.nodes[instance.orders[order].first].place
    heap = _empty_heap(neighbours, NEAR_VEHICLES)
    for vehicle in instance.vehicles:
        is_listed = vehicle.previous_of_type == NONE or neighbours.has_few_vehicles[order]
        if is_listed and instance.eligible[order, vehicle.number]:
            approach = leg(instance, vehicle.cost, instance.nodes[vehicle.start].place, place)
            _replace_farthest(heap, vehicle.number, approach)
    _write_sorted(heap, neighbours.vehicles[order])


@inlined
def _empty_heap(neighbours: Neighbours, size: int) -> Records:
    for entry in neighbours.heap[:size]:
        entry.remoteness, entry.item = np.inf, NONE
    return neighbours.heap[:size]


@subroutine
def _replace_farthest(heap: Records, item: int, remoteness: float) -> None:
    """Unless the item is farther still."""
    if remoteness >= heap[0].remoteness:
        return
    slot = 0
    while 2 * slot + 1 < len(heap):
        child = 2 * slot + 1
        child += heap[min(child + 1, len(heap) - 1)].remoteness > heap[child].remoteness
        if heap[child].remoteness <= remoteness:
            break
        heap[slot], slot = heap[child], child
    heap[slot].item, heap[slot].remoteness = item, remoteness


@subroutine
def _write_sorted(heap: Records, nearest: Array) -> None:
    for rank in range(len(heap) - 1, -1, -1):
        nearest[rank] = heap[0].item
        _replace_farthest(heap, NONE, -np.inf)
