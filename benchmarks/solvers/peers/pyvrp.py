"""PyVRP's iterated local search, with its default parameters."""

import warnings
from typing import Any

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxRuntime

from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem


def solve(problem: WholeProblem, seconds: float, seed: int) -> Routes:
    def timing(node: int, prefix: str = "") -> dict[str, Any]:
        if not problem.is_timed:
            return {}
        return {
            f"{prefix}tw_early": problem.opens[node],
            f"{prefix}tw_late": problem.closes[node],
            f"{prefix}service_duration": problem.service[node],
        }

    shipments = [
        pyvrp.Shipment(
            pickup,
            delivery,
            amount=[problem.demand[pickup]],
            **timing(pickup, "pickup_"),
            **timing(delivery, "delivery_"),
        )
        for pickup, delivery in problem.pairs
    ]
    clients = [
        pyvrp.Client(node, delivery=[-problem.demand[node]], **timing(node))
        for node in ([] if problem.pairs else problem.nodes[1:])
    ]
    shift = {"tw_early": problem.opens[0], "tw_late": problem.closes[0]} if problem.is_timed else {}
    fleet = [
        pyvrp.VehicleType(
            len(alike.ids),
            capacity=[alike.capacity],
            fixed_cost=alike.fixed_cost,
            profile=kind,
            # With the departure fixed, the duration is the makespan.
            start_late=problem.opens[0] if problem.makespan else None,
            unit_distance_cost=int(not problem.makespan),
            unit_duration_cost=int(problem.makespan),
            **shift,
        )
        for kind, alike in enumerate(problem.fleet)
    ]
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in problem.nodes],
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=fleet,
        distance_matrices=[alike.costs for alike in problem.fleet],
        duration_matrices=[problem.times] * len(fleet),
        shipments=shipments,
    )
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        result = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False)

    def node_of(visit: pyvrp.Activity) -> int:
        index: int = visit.idx
        return index + 1 if visit.is_client() else problem.pairs[index][bool(visit.is_delivery())]

    return [
        (route.vehicle_type(), [node_of(visit) for visit in route if not visit.is_depot()])
        for route in result.best.routes()
    ]
