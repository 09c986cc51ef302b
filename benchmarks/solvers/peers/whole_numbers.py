"""A benchmark problem in the whole numbers that every peer needs.

Travel and service times round up and windows round inwards, so a plan that is valid here is valid
in the original. Costs round to the nearest.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from benchmarks.checker.rules import Rules, StopName
from benchmarks.checker.scoring import Plan

SCALE = 1000  # the finest power of ten at which the largest files fit VROOM's 32-bit sums
Routes = list[list[int]]


@dataclass(frozen=True)
class WholeProblem:
    """Like vehicles at node 0. On an open route the way back is free and takes no time."""

    times: NDArray[np.int64]
    costs: NDArray[np.int64]
    opens: list[int]
    closes: list[int]
    service: list[int]
    demand: list[int]  # the change of load
    pairs: list[tuple[int, int]]  # empty if every order has a single stop
    vehicles: int
    capacity: int
    fixed_cost: int
    makespan: bool
    stops: list[StopName]  # of node 1 onwards

    @property
    def nodes(self) -> range:
        return range(len(self.opens))


def to_whole_numbers(rules: Rules) -> WholeProblem:
    """Covers what the benchmark sets use: one depot, one window a stop, one dimension."""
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
    opens = np.maximum(opens, vehicle.shift[0])
    horizon = np.ceil(opens.max() + np.ceil(times.max(axis=1) + service + 1).sum())
    closes = np.minimum(closes, horizon)
    sizes = [rules.orders[order].amount.get("", 0) for _, order in names]
    signs = [1 if kind == "pickup" else -1 for kind, _ in names]

    whole = all((part % 1 == 0).all() for part in (legs, service, opens, closes))
    scale = 1 if whole else SCALE

    def scaled(values: NDArray[np.float64], rounding: np.ufunc) -> NDArray[np.int64]:
        return np.asarray(rounding(np.round(values * scale, 6)), dtype=np.int64)

    return WholeProblem(
        times=scaled(times, np.ceil),
        costs=scaled(costs, np.rint),
        opens=scaled(opens, np.ceil).tolist(),
        closes=scaled(closes, np.floor).tolist(),
        service=scaled(service, np.ceil).tolist(),
        # Loads scale too, or PyVRP's penalty for a unit of overload would be too weak.
        demand=[0, *scaled(np.multiply(sizes, signs), np.rint).tolist()],
        pairs=[(node, node + 1) for node, sign in enumerate(signs, 1) if sign > 0],
        vehicles=len(rules.vehicles),
        capacity=round(vehicle.capacity.get("", sum(sizes) + 1) * scale),
        fixed_cost=round(vehicle.fixed_cost * scale),
        makespan=rules.objective == "makespan",
        stops=names,
    )


def to_plan(rules: Rules, problem: WholeProblem, routes: Routes) -> Plan:
    """Routes beyond the fleet are not driven: their orders count as left out."""
    longest_first = sorted(routes, key=len, reverse=True)
    return {
        vehicle: [problem.stops[node - 1] for node in route]
        for vehicle, route in zip(rules.vehicles, longest_first, strict=False)
    }
