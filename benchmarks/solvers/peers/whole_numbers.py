"""A benchmark problem in the whole numbers that every peer needs.

Travel and service times round up and windows round inwards, so a plan that is valid here is valid
in the original. Costs round to the nearest.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.checker.rules import Rules, StopName
from benchmarks.checker.scoring import Plan
from benchmarks.checker.travel import Json
from benchmarks.checker.values import Id
from benchmarks.problems.best_known import FIRST_RELOAD

SCALES = (1, 10, 1000)  # the last is the finest at which the largest files fit VROOM's 32-bit sums
Routes = list[tuple[int, list[int]]]
"""Each route's vehicle type, and its nodes. The depot among them is a reload."""


@dataclass(frozen=True)
class VehicleType:
    ids: list[Id]
    capacity: int
    fixed_cost: int
    rate: float  # for a unit of length
    costs: NDArray[np.int64]  # the lengths at that rate


@dataclass(frozen=True)
class WholeProblem:
    """The depot is node 0. On an open route the way back is free and takes no time."""

    times: NDArray[np.int64]
    lengths: NDArray[np.int64]
    opens: list[int]
    closes: list[int]
    service: list[int]
    demand: list[int]  # the change of load
    pairs: list[tuple[int, int]]  # empty if every order has a single stop
    fleet: list[VehicleType]
    makespan: bool
    is_timed: bool  # else no window binds, and a peer may leave time out of its model
    stops: list[StopName]  # of node 1 onwards
    # PyVRP's adapter alone reads these four.
    prizes: dict[int, int]  # of the optional nodes
    releases: list[int]
    groups: list[list[int]]  # of nodes, of which exactly one is served
    may_reload: bool
    # That of OR-Tools alone reads these two.
    lateness_rate: int | None  # with one, every window's end is soft, and the shift's too
    lifo: bool

    @property
    def nodes(self) -> range:
        return range(len(self.opens))

    @property
    def vehicles(self) -> list[int]:
        """The type of each."""
        return [number for number, alike in enumerate(self.fleet) for _ in alike.ids]


def to_whole_numbers(rules: Rules) -> WholeProblem:
    """Covers what the benchmark sets use: one depot, one window a stop, one dimension.

    Vehicles differ only in capacity, fixed cost and rate per distance.
    """
    vehicle = next(iter(rules.vehicles.values()))
    names = [(kind, order.id) for order in rules.orders.values() for kind in order.stops]
    stops = [rules.orders[order].stops[kind] for kind, order in names]
    places = [vehicle.start, *(stop.place for stop in stops)]
    legs = _legs(rules.request, places)
    legs[np.diag_indices(len(places))] = 0
    if vehicle.end is None:
        legs[:, 0] = 0
    times, lengths = legs[..., 0], legs[..., int(rules.objective in ("distance", "cost"))]

    service = np.array([0, *(stop.service for stop in stops)])
    opens, closes = np.array([vehicle.shift, *(stop.windows[0] for stop in stops)], float).T
    request, first_vehicle = rules.request, rules.request["vehicles"][0]
    if lateness := request.get("lateness"):
        closes[0] = vehicle.overtime_from
    released = {order["id"]: order.get("available_from", 0) for order in request["orders"]}
    releases = np.array([0, *(released[order] for _, order in names)], float)
    is_timed = rules.objective == "makespan" or bool(np.isfinite(closes).any())
    opens = np.maximum(opens, vehicle.shift[0])
    horizon = np.ceil(
        max(opens.max(), releases.max()) + np.ceil(times.max(axis=1) + service + 1).sum()
    )
    closes = np.minimum(closes, horizon)
    sizes = [rules.orders[order].amount.get("", 0) for _, order in names]
    signs = [1 if kind == "pickup" else -1 for kind, _ in names]

    types: dict[tuple[float, float, float], list[Id]] = defaultdict(list)
    for one in rules.vehicles.values():
        rate = one.rates.get("distance", 1)
        types[one.capacity.get("", sum(sizes) + 1), one.fixed_cost, rate].append(one.id)

    nodes = {order: node for node, (_, order) in enumerate(names, start=1)}
    prizes = {nodes[o.id]: o.penalty for o in rules.orders.values() if o.penalty is not None}
    costs_by_rate = {rate: lengths * rate for _, _, rate in types}
    parts = (legs, service, opens, closes, releases, *costs_by_rate.values())
    exact = (s for s in SCALES if all((np.round(part * s, 6) % 1 == 0).all() for part in parts))
    scale = next(exact, SCALES[-1])

    def scaled(values: NDArray[np.float64], rounding: np.ufunc) -> NDArray[np.int64]:
        return np.asarray(rounding(np.round(values * scale, 6)), dtype=np.int64)

    return WholeProblem(
        times=scaled(times, np.ceil),
        lengths=scaled(lengths, np.rint),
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
                rate,
                scaled(costs_by_rate[rate], np.rint),
            )
            for (capacity, fixed_cost, rate), ids in types.items()
        ],
        makespan=rules.objective == "makespan",
        is_timed=is_timed,
        stops=names,
        prizes={node: round(prize * scale) for node, prize in prizes.items()},
        releases=scaled(releases, np.ceil).tolist(),
        groups=[[nodes[o] for o in one_of["orders"]] for one_of in request.get("relations", [])],
        may_reload="reloads" in first_vehicle,
        lateness_rate=lateness["cost"] if lateness else None,
        lifo=first_vehicle.get("loading") == "lifo",
    )


def _legs(request: Json, places: list[Any]) -> NDArray[np.float64]:
    """Time and distance from each place to each, from one matrix or in the plane."""
    if matrix := request.get("matrix"):
        tables = matrix["durations"], matrix.get("distances") or matrix["durations"]
        return np.dstack([np.array(table, float)[np.ix_(places, places)] for table in tables])
    x, y = np.array([place[1:] for place in places], float).T
    distances = np.hypot(x[:, None] - x, y[:, None] - y)
    if request.get("round_legs"):
        distances = np.floor(distances + 0.5)
    return np.dstack([distances / request.get("speed", 1), distances])


def to_plan(problem: WholeProblem, routes: Routes) -> Plan:
    """Routes beyond the fleet are not driven: their orders count as left out."""
    idle = [list(reversed(alike.ids)) for alike in problem.fleet]
    return {
        idle[kind].pop(): [problem.stops[node - 1] if node else FIRST_RELOAD for node in nodes]
        for kind, nodes in sorted(routes, key=lambda route: -len(route[1]))
        if idle[kind]
    }
