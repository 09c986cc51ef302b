"""A model as the arrays that kernels read.

Everything that can stand in a timetable is a *node*. The orders' stops come first, each pickup
just before its delivery; then each vehicle's start, end and breaks. A start or an end without a
place is at an extra place that is no distance from any other.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from app.solver.arrays import Array, Records, record
from app.solver.bundles import Bundle
from app.solver.model import Amount, Model, Objective, Order, Stop, StopRef, Vehicle, Window

NONE = -1

# Finite stand-ins for infinity, which would turn into NaN when a detour subtracts a leg.
FOREVER = 1e25
NO_ROAD = 1e35

WINDOW = record(opens="f8", closes="f8")
NODE = record(
    opens="f8",  # of the first window
    closes="f8",  # of the last window
    service="f8",
    setup="f8",
    place="u4",
    order="i4",
    pickup="i4",  # the node that must come before this one
    delivery="i4",  # the node that must come after this one
    first_window="i4",
    window_count="i4",
    copies_below="i2",  # how many places next to its own are copies of it
    copies_above="i2",
    is_pickup="?",
    is_locked="?",
)
ORDER = record(
    priority="f8",
    weight="f8",
    max_ride_time="f8",
    first="i4",  # its first and last stop that are not locked; first > last if there is none
    last="i4",
    required="?",
    in_play="?",  # false once it is known that no plan can serve it
)
LEGS = record(factor="f8", matrix="u4", symmetric="?")
VEHICLE = record(
    time=LEGS,
    distance=LEGS,
    cost=LEGS,
    fixed_cost="f8",
    max_duration="f8",
    max_travel_time="f8",
    max_distance="f8",
    max_stops="i4",
    start="i4",  # nodes; the breaks follow the end
    end="i4",
    break_count="i4",
    first_locked="i4",
    locked_count="i4",
    twin="i4",  # the nearest earlier vehicle that is just like this one
    fixed_departure="?",
    intricate="?",  # it has rules that only a full timetable can check
)


class Instance(Bundle):
    nodes: Records
    windows: Records
    orders: Records
    vehicles: Records
    locked: Array  # the nodes that tours must begin with, vehicle after vehicle
    eligible: Array  # [order, vehicle]
    matrices: Array  # [matrix, from place, to place]
    preload: Array  # [order, dimension]: aboard from the start
    load_change: Array  # [node, dimension]
    capacity: Array  # [vehicle, dimension]
    stop_count: int
    objective: int
    earliest_shift: float
    typical_cost: float  # of a leg between two stops
    typical_time: float
    may_drop: bool
    metric: bool  # leaving a stop out never makes a tour later or dearer
    timed: bool  # the clock matters
    loaded: bool  # some capacity can be exceeded
    preloaded: bool  # some load is aboard from the start
    has_rides: bool
    has_gaps: bool  # some leg has no road


def build_instance(model: Model) -> Instance:
    matrices, has_gaps = _stack(model.matrices)
    layout = _Layout(model, nowhere=matrices.shape[1] - 1)
    nodes = np.array(layout.nodes, NODE)
    orders = np.array(layout.orders, ORDER)
    has_rides = bool((orders["max_ride_time"] < FOREVER).any())
    eligible = _eligibility(model)
    locked = _lock(model, nodes, orders, eligible)
    vehicles = _vehicles(model, layout.starts, matrices, eligible, has_rides)

    load_change = _table(layout.load_changes, model.dimensions, 0.0)
    preload = _table([() if o.pickup else o.amount for o in model.orders], model.dimensions, 0.0)
    capacity = _table([vehicle.capacity for vehicle in model.vehicles], model.dimensions, inf)
    most_load = preload.sum(axis=0) + load_change.clip(min=0).sum(axis=0)

    places = nodes["place"][: layout.stop_count]
    return Instance(
        nodes=nodes,
        windows=np.array(layout.windows, WINDOW),
        orders=orders,
        vehicles=vehicles,
        locked=locked,
        eligible=eligible,
        matrices=matrices,
        preload=preload,
        load_change=load_change,
        capacity=capacity,
        stop_count=layout.stop_count,
        objective=int(model.objective),
        earliest_shift=float(min(vehicle.shift[0] for vehicle in model.vehicles)),
        typical_cost=_typical_leg(matrices, vehicles["cost"], places),
        typical_time=_typical_leg(matrices, vehicles["time"], places),
        may_drop=bool(model.may_drop),
        metric=bool(model.metric and not nodes["setup"].any()),
        timed=bool(
            has_gaps
            or model.objective != Objective.TRAVEL
            or vehicles["intricate"].any()
            or (nodes["closes"] < FOREVER).any()
        ),
        loaded=bool((most_load > capacity).any()),
        preloaded=bool(preload.any()),
        has_rides=has_rides,
        has_gaps=has_gaps,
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


class _Layout:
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
            self._add(order.delivery, change, index, pickup=first if order.pickup else NONE)
        ride = min(order.max_ride_time, FOREVER)
        return order.priority, order.weight, ride, first, len(self.nodes) - 1, order.required, True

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
    ) -> None:
        windows = [
            (max(opens, -FOREVER), min(closes, FOREVER))
            for opens, closes in stop.windows or [(-inf, inf)]
        ]
        times = windows[0][0], windows[-1][1], stop.service, stop.setup
        links = stop.place, order, pickup, delivery, len(self.windows), len(windows)
        copies = (stop.place - stop.site[0], stop.site[-1] - stop.place) if stop.site else (0, 0)
        self.nodes.append((*times, *links, *copies, is_pickup, False))
        self.windows += windows
        self.load_changes.append(load_change)


def _stack(matrices: Sequence[Array]) -> tuple[Array, bool]:
    places = len(matrices[0])
    stack = np.zeros((len(matrices), places + 1, places + 1))
    for layer, matrix in zip(stack, matrices, strict=True):
        np.minimum(matrix, NO_ROAD, out=layer[:places, :places])
    return stack, bool(stack.max() >= NO_ROAD)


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


def _vehicles(
    model: Model, starts: list[int], matrices: Array, eligible: Array, has_rides: bool
) -> Records:
    symmetric = [_is_symmetric(matrix) for matrix in matrices]
    latest_alike: dict[tuple[Vehicle, bytes], int] = {}
    rows = []
    first_locked = 0
    for index, (vehicle, start) in enumerate(zip(model.vehicles, starts, strict=True)):
        # Where the clock is the objective, travel time is what guides the search.
        cost = vehicle.cost if model.objective == Objective.TRAVEL else vehicle.time
        legs = [(f, m, symmetric[m]) for m, f in (vehicle.time, vehicle.distance, cost)]
        limits = vehicle.max_duration, vehicle.max_travel_time, vehicle.max_distance
        kind = vehicle, eligible[:, index].tobytes()
        rows.append(
            (
                *legs,
                vehicle.fixed_cost,
                *(min(limit, FOREVER) for limit in limits),
                min(inf if vehicle.max_stops is None else vehicle.max_stops, 2**30),
                start,
                start + 1,
                len(vehicle.breaks),
                first_locked,
                len(vehicle.locked),
                latest_alike.get(kind, NONE),
                vehicle.fixed_departure,
                has_rides or bool(vehicle.breaks) or min(limits) < FOREVER,
            )
        )
        latest_alike[kind] = index
        first_locked += len(vehicle.locked)
    return np.array(rows, VEHICLE)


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
