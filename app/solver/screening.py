"""Sets aside the orders that no plan can serve, so that the search does not keep trying them."""

from dataclasses import replace

import numpy as np

from app.solver.arrays import Array, Record
from app.solver.assessment import Desk, assess, new_desk
from app.solver.compiling import inlined, kernel
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE
from app.solver.rules import leg
from app.solver.walk import Walk, walk_on


def screen(instance: Instance) -> Instance:
    """The instance with each order eligible only for vehicles that might serve it."""
    orders, eligible = instance.orders.copy(), instance.eligible.copy()
    if instance.has_gaps:
        eligible &= _reachable(instance)
    if instance.may_drop:
        droppable = ~orders["required"]
        eligible[droppable] &= _light_enough(instance)[droppable]
    orders["in_play"] = eligible.any(axis=1)
    screened = replace(instance, orders=orders, eligible=eligible)
    if instance.may_drop and instance.metric:
        _try_alone(screened, new_desk(instance))
    return screened


def _light_enough(instance: Instance) -> Array:
    last = instance.orders["last"]
    loads = np.maximum(instance.preload, instance.preload + instance.load_change[last])
    paired = instance.orders["first"] < last
    loads[paired] = -instance.load_change[last[paired]]
    fit = np.ones_like(instance.eligible)
    for load, capacity in zip(loads.T, instance.capacity.T, strict=True):
        fit &= load[:, None] <= capacity + TOLERANCE
    return fit


def _reachable(instance: Instance) -> Array:
    """[order, vehicle]: whether roads by way of other stops lead to it and home again."""
    vehicles, places = instance.vehicles, instance.nodes["place"]
    is_stop = np.zeros(instance.matrices.shape[1], bool)
    is_stop[places[: instance.stop_count]] = True
    last = places[instance.orders["last"]]
    first = places[np.minimum(instance.orders["first"], instance.orders["last"])]
    reachable = np.zeros_like(instance.eligible)
    for matrix in np.unique(vehicles["time"]["matrix"]):
        roads = (instance.matrices[matrix] < FOREVER) & (is_stop[:, None] | is_stop)
        ways = _Ways(roads, is_stop), _Ways(np.ascontiguousarray(roads.T), is_stop)
        for vehicle in np.flatnonzero(vehicles["time"]["matrix"] == matrix):
            out = ways[0].from_place(places[vehicles["start"][vehicle]])
            home = ways[1].from_place(places[vehicles["end"][vehicle]])
            reachable[:, vehicle] = (out & home)[first] & (out & home)[last]
    return reachable


class _Ways:
    def __init__(self, roads: Array, is_stop: Array) -> None:
        self._roads, self._is_stop = roads, is_stop
        self._known: dict[bytes, Array] = {}

    def from_place(self, origin: int) -> Array:
        frontier = self._roads[origin] & self._is_stop
        key = frontier.tobytes()  # most places of a road map have the same first step
        if key not in self._known:
            reached = self._known[key] = frontier.copy()
            while frontier.any():
                frontier = self._roads[frontier].any(axis=0) & self._is_stop & ~reached
                reached |= frontier
        return self._known[key]


@kernel
def _try_alone(instance: Instance, desk: Desk) -> None:
    """Under the triangle inequality, company makes no window or limit easier to keep."""
    for index in range(len(instance.orders)):
        order = instance.orders[index]
        if order.required or not order.in_play:
            continue
        desk.sheet.stops[order.last - order.first] = order.last
        desk.sheet.stops[0] = order.first
        order.in_play = False
        for vehicle in range(len(instance.vehicles)):
            van = instance.vehicles[vehicle]
            if order.in_play or van.twin != NONE or not instance.eligible[index, vehicle]:
                continue
            if van.break_count > 0 or van.locked_count > 0:  # a full trial would settle nothing
                order.in_play = _is_within_reach(instance, van, order)
            else:
                figures = assess(instance, desk, vehicle, order.last - order.first + 1, False)
                order.in_play = figures.violations == 0


@inlined
def _is_within_reach(instance: Instance, van: Record, order: Record) -> bool:
    start, last = instance.nodes[van.start], instance.nodes[order.last]
    walk = Walk(start.place, start.opens, 0.0, FOREVER)
    if last.pickup != NONE:
        walk = walk_on(instance, van, walk, instance.nodes[last.pickup])
    ride = leg(instance, van.time, walk.place, last.place)
    walk = walk_on(instance, van, walk, last)
    return bool(walk.clock < FOREVER and ride <= order.max_ride_time + TOLERANCE)
