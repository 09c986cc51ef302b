"""Lays a model out as an instance."""

from collections.abc import Sequence
from math import inf
from operator import itemgetter

import numpy as np

from app.solver.jit.arrays import Array, Records
from app.solver.model.instance import (
    FOREVER,
    NO_ROAD,
    NODE,
    NONE,
    ORDER,
    VEHICLE,
    VEHICLE_NUMBERS,
    WINDOW,
    Instance,
)
from app.solver.model.problem import Amount, Model, Objective, Order, Stop, StopRef, Vehicle, Window

GUIDE_BESIDE_PRICES, LEAST_GUIDE = 0.1, 0.001  # shares of a real price
CACHED_CELLS = 2**19
MOST_TRANSPOSED_CELLS = 2**23  # in all

_in_node_order = itemgetter(*NODE.names or ())


def lay_out(model: Model) -> Instance:
    """No rule applies to it yet: see `rules.registry.build_instance`."""
    matrices, transposes = _stack(model.matrices)
    numbering = _Numbering(model, nowhere=matrices.shape[1] - 1)
    nodes = np.array(numbering.nodes, NODE)
    orders = np.array(numbering.orders, ORDER)
    eligible = _eligibility(model)
    locked = _lock(model, nodes, orders, eligible)
    _mark_optional(model, orders)
    vehicles = _vehicles(model, numbering.starts, transposes)
    _link_types(model, eligible, vehicles)

    load_change = _table(numbering.load_changes, model.dimensions, 0.0)
    preload = _table([() if o.pickup else o.amount for o in model.orders], model.dimensions, 0.0)
    capacity = _table([vehicle.capacity for vehicle in model.vehicles], model.dimensions, inf)
    most_load = preload.sum(axis=0) + load_change.clip(min=0).sum(axis=0)

    places = nodes["place"][: numbering.stop_count]
    return Instance(
        nodes=nodes,
        windows=np.array(numbering.windows, WINDOW),
        orders=orders,
        vehicles=vehicles,
        locked=locked,
        eligible=eligible,
        matrices=matrices,
        preload=preload,
        load_change=load_change,
        capacity=capacity,
        stop_count=numbering.stop_count,
        type_count=len(np.unique(vehicles["type"])),
        objective=int(model.objective),
        earliest_shift=float(min(vehicle.shift[0] for vehicle in model.vehicles)),
        least_ride_limit=float(nodes["max_ride_time"].min()),
        typical_cost=_typical_leg(matrices, vehicles["cost"], places),
        typical_time=_typical_leg(matrices, vehicles["time"], places),
        may_drop=bool(model.may_drop),
        metric=bool(model.metric and not nodes["setup"].any()),
        timed=False,
        fits_labels=False,
        loaded=bool((most_load > capacity).any()),
        preloaded=bool(preload.any()),
        has_deadlines=bool((nodes["closes"] < FOREVER).any()),
        has_window_choice=bool((nodes["window_count"] > 1).any()),
        has_penalties=bool(orders["is_optional"].any()),
        has_setup=bool(nodes["setup"].any()),
        has_rides=bool((nodes["max_ride_time"] < FOREVER).any()),
        is_large=matrices.size > CACHED_CELLS,
        has_gaps=bool(matrices.max() >= NO_ROAD),
    )


def node_of(instance: Instance, stop: StopRef) -> int:
    return _node_of(instance.nodes, instance.orders, stop)


def _node_of(nodes: Records, orders: Records, stop: StopRef) -> int:
    last = int(orders["last"][stop.order])
    return last - 1 if stop.type == "pickup" and nodes["pickup"][last] != NONE else last


def stops_at(instance: Instance, nodes: Array) -> list[StopRef]:
    chosen = instance.nodes[nodes]
    return [
        StopRef(order, "pickup" if is_pickup else "delivery")
        for order, is_pickup in chosen[["order", "is_pickup"]].tolist()
    ]


class _Numbering:
    """Numbers the nodes, and collects the rows of the arrays that are indexed by them."""

    def __init__(self, model: Model, nowhere: int) -> None:
        self.nodes: list[tuple[float, ...]] = []
        self.windows: list[Window] = []
        self.load_changes: list[Amount] = []
        self.orders = [self._add_order(index, order) for index, order in enumerate(model.orders)]
        self.stop_count = len(self.nodes)
        self.starts = [self._add_vehicle(vehicle, nowhere) for vehicle in model.vehicles]

    def _add_order(self, index: int, order: Order) -> tuple[float, ...]:
        first = len(self.nodes)
        if order.pickup:
            delivery = first + 1 if order.delivery else NONE
            self._add(order.pickup, order.amount, index, delivery=delivery, is_pickup=True)
        if order.delivery:
            size = max(len(order.amount), len(order.returned))
            on, off = order.returned or (0.0,) * size, order.amount or (0.0,) * size
            change = tuple(taken - given for taken, given in zip(on, off, strict=True))
            pickup = first if order.pickup else NONE
            self._add(order.delivery, change, index, pickup, max_ride_time=order.max_ride_time)
        penalty, last = min(order.penalty, FOREVER), len(self.nodes) - 1
        return (
            order.priority,
            order.weight,
            penalty,
            first,
            last,
            order.required,
            False,
            False,
            True,
        )

    def _add_vehicle(self, vehicle: Vehicle, nowhere: int) -> int:
        start = len(self.nodes)
        begins, ends = vehicle.shift
        self._add(Stop(nowhere if vehicle.start is None else vehicle.start, ((begins, inf),)))
        self._add(Stop(nowhere if vehicle.end is None else vehicle.end, ((-inf, ends),)))
        for rest in vehicle.breaks:
            self._add(Stop(nowhere, rest.windows, rest.duration))
        return start

    def _add(
        self,
        stop: Stop,
        load_change: Amount = (),
        order: int = NONE,
        pickup: int = NONE,
        delivery: int = NONE,
        is_pickup: bool = False,
        max_ride_time: float = inf,
    ) -> None:
        windows = [
            (max(opens, -FOREVER), min(closes, FOREVER))
            for opens, closes in stop.windows or [(-inf, inf)]
        ]
        site = stop.site or [stop.place]
        node = {
            "release": windows[0][0],
            "deadline": windows[-1][1],
            "service": stop.service,
            "setup": stop.setup,
            "place": stop.place,
            "order": order,
            "window_count": len(windows),
            "pickup": pickup,
            "max_ride_time": min(max_ride_time, FOREVER),
            "opens": windows[0][0],
            "closes": windows[-1][1],
            "delivery": delivery,
            "first_window": len(self.windows),
            "copies_below": stop.place - site[0],
            "copies_above": site[-1] - stop.place,
            "is_pickup": is_pickup,
            "is_locked": False,
        }
        self.nodes.append(_in_node_order(node))
        self.windows += windows
        self.load_changes.append(load_change)


def _stack(matrices: Sequence[Array]) -> tuple[Array, list[int]]:
    """The matrices and, as far as memory allows, their transposes; and where each transpose is."""
    layers, transposes, places = list(matrices), [], len(matrices[0])
    for index, matrix in enumerate(matrices):
        if _is_symmetric(matrix):
            transposes.append(index)
        elif (len(layers) - len(matrices) + 1) * places**2 <= MOST_TRANSPOSED_CELLS:
            transposes.append(len(layers))
            layers.append(matrix.T)
        else:
            transposes.append(NONE)
    stack = np.zeros((len(layers), places + 1, places + 1))
    for layer, matrix in zip(stack, layers, strict=True):
        np.minimum(matrix, NO_ROAD, out=layer[:places, :places])
    return stack, transposes


def _table(rows: Sequence[Amount], dimensions: int, absent: float) -> Array:
    blank = (absent,) * dimensions
    return np.array([row or blank for row in rows], float).reshape(len(rows), dimensions)


def _eligibility(model: Model) -> Array:
    eligible = np.ones((len(model.orders), len(model.vehicles)), bool)
    for row, order in zip(eligible, model.orders, strict=True):
        if order.vehicles is not None:
            row[:] = False
            row[list(order.vehicles)] = True
    return eligible


def _lock(model: Model, nodes: Records, orders: Records, eligible: Array) -> Array:
    locked = []
    for index, vehicle in enumerate(model.vehicles):
        for stop in vehicle.locked:
            node = _node_of(nodes, orders, stop)
            locked.append(node)
            nodes["is_locked"][node] = True
            orders["first"][stop.order] = node + 1
            orders["required"][stop.order] = True
            eligible[stop.order] = np.arange(len(model.vehicles)) == index
    return np.array(locked, np.int32)


def _mark_optional(model: Model, orders: Records) -> None:
    orders["penalty"][orders["required"]] = FOREVER
    orders["is_optional"] = is_optional = orders["penalty"] < FOREVER
    orders["must_serve"] = orders["required"] | ~(is_optional | model.may_drop)
    orders["priority"][is_optional] = orders["weight"][is_optional] = 0.0


def _vehicles(model: Model, starts: list[int], transposes: list[int]) -> Records:
    fleet, vehicles = model.vehicles, np.zeros(len(model.vehicles), VEHICLE)
    for field in "time", "distance", "cost":
        legs = [getattr(vehicle, field) for vehicle in fleet]
        vehicles[field] = [(factor, matrix, transposes[matrix]) for matrix, factor in legs]
    for field in VEHICLE_NUMBERS:
        numbers = [getattr(vehicle, field) for vehicle in fleet]
        vehicles[field] = [FOREVER if n is None else min(n, FOREVER) for n in numbers]
    vehicles["number"] = np.arange(len(fleet))
    vehicles["start"], vehicles["end"] = starts, np.add(starts, 1)
    vehicles["break_count"] = [len(vehicle.breaks) for vehicle in fleet]
    vehicles["break_time"] = [sum(rest.duration for rest in vehicle.breaks) for vehicle in fleet]
    vehicles["locked_count"] = [len(vehicle.locked) for vehicle in fleet]
    vehicles["first_locked"] = vehicles["locked_count"].cumsum() - vehicles["locked_count"]
    vehicles["fixed_departure"] = [vehicle.fixed_departure for vehicle in fleet]
    _price_legs(model, vehicles)
    return vehicles


def _price_legs(model: Model, vehicles: Records) -> None:
    """Legs that cost nothing are replaced by travel times, on the scale of the other costs."""
    pays = (vehicles["cost"]["factor"] > 0) & (model.objective == Objective.TRAVEL)
    vehicles["pays_for_legs"] = pays
    vehicles["per_duration"] += model.objective == Objective.DURATION
    guides = vehicles["time"].copy()
    if model.objective == Objective.TRAVEL:
        rates = vehicles["per_duration"] + vehicles["per_travel_time"]
        least = LEAST_GUIDE * max(rates.max(), vehicles["cost"]["factor"].max()) or 1.0
        guides["factor"] *= np.maximum(rates * (GUIDE_BESIDE_PRICES if pays.any() else 1.0), least)
    vehicles["cost"][~pays] = guides[~pays]


def _link_types(model: Model, eligible: Array, vehicles: Records) -> None:
    types: dict[tuple[Vehicle, bytes], list[int]] = {}
    for number, vehicle in enumerate(model.vehicles):
        types.setdefault((vehicle, eligible[:, number].tobytes()), []).append(number)
    for alike in types.values():
        vehicles["type"][alike] = alike[0]
        vehicles["previous_of_type"][alike] = NONE, *alike[:-1]
        vehicles["next_of_type"][alike] = *alike[1:], NONE


def _is_symmetric(matrix: Array, block: int = 128) -> bool:
    return all(  # in blocks, because a whole transposed matrix falls out of the cache
        np.array_equal(matrix[row : row + block, row:], matrix[row:, row : row + block].T)
        for row in range(0, len(matrix), block)
    )


def _typical_leg(matrices: Array, legs: Records, places: Array) -> float:
    sample = places[:: len(places) // 100 + 1]
    lengths = matrices[legs["matrix"][0]][np.ix_(sample, sample)]
    lengths = lengths[(lengths > 0) & (lengths < FOREVER)]
    return (float(lengths.mean() * legs["factor"].mean()) if lengths.size else 0.0) or 1.0
