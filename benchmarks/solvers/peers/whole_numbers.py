"""A benchmark problem in the whole numbers that every peer needs.

Travel and service times round up and windows round inwards, so a plan that is valid here is valid
in the original. Costs round to the nearest.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from benchmarks.checker.rules import Id, Rules, StopName
from benchmarks.checker.scoring import Plan

SCALE = 1000  # the finest power of ten at which the largest files fit VROOM's 32-bit sums
Routes = list[tuple[int, list[int]]]
"""Each route's vehicle type, and its nodes."""


@dataclass(frozen=True)
class VehicleType:
    ids: list[Id]
    capacity: int
    fixed_cost: int
    costs: NDArray[np.int64]


@dataclass(frozen=True)
class WholeProblem:
    """The depot is node 0. On an open route the way back is free and takes no time."""

    times: NDArray[np.int64]
    opens: list[int]
    closes: list[int]
    service: list[int]
    demand: list[int]  # the change of load
    pairs: list[tuple[int, int]]  # empty if every order has a single stop
    fleet: list[VehicleType]
    makespan: bool
    is_timed: bool  # else no window binds, and a peer may leave time out of its model
    stops: list[StopName]  # of node 1 onwards

    @property
    def nodes(self) -> range:
        return range(len(self.opens))

    @property
    def vehicles(self) -> list[int]:
        """The type of each."""
        return [number for number, alike in enumerate(self.fleet) for _ in alike.ids]


def to_whole_numbers(rules: Rules) -> WholeProblem:
    """Covers what the benchmark sets use: one depot, one window a stop, one dimension.

    Only problems without windows have speed factors, which then change nothing but the costs.
    """
    vehicle = next(iter(rules.vehicles.values()))
    names = [(kind, order.id) for order in rules.orders.values() for kind in order.stops]
    stops = [rules.orders[order].stops[kind] for kind, order in names]
    places = [vehicle.start, *(stop.place for stop in stops)]
    legs = np.array([[vehicle.roads(a, b) for b in places] for a in places], dtype=float)
    legs[np.diag_indices(len(places))] = 0
    if vehicle.end is None:
        legs[:, 0] = 0
    times, costs = legs[..., 0], legs[..., int(rules.objective == "distance")]

    service = np.array([0, *(stop.service for stop in stops)])
    opens, closes = np.array([vehicle.shift, *(stop.windows[0] for stop in stops)], float).T
    is_timed = rules.objective == "makespan" or bool(np.isfinite(closes).any())
    opens = np.maximum(opens, vehicle.shift[0])
    horizon = np.ceil(opens.max() + np.ceil(times.max(axis=1) + service + 1).sum())
    closes = np.minimum(closes, horizon)
    sizes = [rules.orders[order].amount.get("", 0) for _, order in names]
    signs = [1 if kind == "pickup" else -1 for kind, _ in names]

    types: dict[tuple[float, float, float], list[Id]] = defaultdict(list)
    for one in rules.vehicles.values():
        types[one.capacity.get("", sum(sizes) + 1), one.fixed_cost, one.speed_factor].append(one.id)

    costs_by_factor = {factor: costs / factor for _, _, factor in types}
    parts = (legs, service, opens, closes, *costs_by_factor.values())
    whole = all((part % 1 == 0).all() for part in parts)
    scale = 1 if whole else SCALE

    def scaled(values: NDArray[np.float64], rounding: np.ufunc) -> NDArray[np.int64]:
        return np.asarray(rounding(np.round(values * scale, 6)), dtype=np.int64)

    return WholeProblem(
        times=scaled(times, np.ceil),
        opens=scaled(opens, np.ceil).tolist(),
        closes=scaled(closes, np.floor).tolist(),
        service=scaled(service, np.ceil).tolist(),
        # Loads scale too, or PyVRP's penalty for a unit of overload would be too weak.
        demand=[0, *scaled(np.multiply(sizes, signs), np.rint).tolist()],
        pairs=[(node, node + 1) for node, sign in enumerate(signs, 1) if sign > 0],
        fleet=[
            VehicleType(
                ids,
                round(capacity * scale),
                round(fixed_cost * scale),
                scaled(costs_by_factor[factor], np.rint),
            )
            for (capacity, fixed_cost, factor), ids in types.items()
        ],
        makespan=rules.objective == "makespan",
        is_timed=is_timed,
        stops=names,
    )


def to_plan(problem: WholeProblem, routes: Routes) -> Plan:
    """Routes beyond the fleet are not driven: their orders count as left out."""
    idle = [list(reversed(alike.ids)) for alike in problem.fleet]
    return {
        idle[kind].pop(): [problem.stops[node - 1] for node in nodes]
        for kind, nodes in sorted(routes, key=lambda route: -len(route[1]))
        if idle[kind]
    }
