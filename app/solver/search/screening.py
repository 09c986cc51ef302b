"""Sets aside the orders that no plan can serve, so that the search does not keep trying them."""

from dataclasses import replace

import numpy as np

from app.solver.jit.arrays import Array, Records
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.problem import TOLERANCE, RelationType
from app.solver.model.ties import clusters, is_surely_served
from app.solver.rules.capacity import amounts_of
from app.solver.tour.alone import try_alone


def screen(instance: Instance) -> Instance:
    """The instance with each order eligible only for vehicles that might serve it."""
    orders, eligible = instance.orders.copy(), instance.eligible.copy()
    if instance.has_gaps:
        eligible &= _reachable(instance)
    droppable = ~orders["must_serve"]
    if droppable.any():
        _bar_too_heavy(instance, droppable, eligible)
    _share_vehicles(instance, eligible)
    orders["in_play"] &= eligible.any(axis=1)
    screened = replace(instance, orders=orders, eligible=eligible)
    if droppable.any() and instance.metric:
        doubtful = np.flatnonzero(orders["in_play"] & droppable)
        orders["in_play"][doubtful] = try_alone(screened, doubtful)["is_possible"]
    _set_aside_partial(instance, orders)
    return screened


def _groups(members: Records) -> list[Array]:
    orders = np.split(members["order"], np.flatnonzero(np.diff(members["first"])) + 1)
    return orders if len(members) else []


def _share_vehicles(instance: Instance, eligible: Array) -> None:
    """Orders that must be served together go where all of them may, if there is such a place."""
    types = instance.members["type"]
    is_sure = is_surely_served(instance.orders) & eligible.any(axis=1)
    shares = (types == RelationType.SAME_VEHICLE) | (types >= RelationType.SEQUENCE)
    for group in _groups(instance.members[shares & is_sure[instance.members["order"]]]):
        if (common := eligible[group].all(axis=0)).any():
            eligible[group] = common


def _set_aside_partial(instance: Instance, orders: Records) -> None:
    groups = _groups(instance.members[instance.members["type"] == RelationType.ALL_OR_NONE])
    for cluster in clusters(group.tolist() for group in groups):
        if not orders["in_play"][cluster].all():
            orders["in_play"][cluster] &= orders["required"][cluster]


def _bar_too_heavy(instance: Instance, droppable: Array, eligible: Array) -> None:
    for load, capacity in zip(amounts_of(instance).T, instance.capacity.T, strict=True):
        heavy = np.flatnonzero(droppable & (load > capacity.min() + TOLERANCE))
        eligible[heavy] &= load[heavy, None] <= capacity + TOLERANCE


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
