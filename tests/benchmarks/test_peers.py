"""Each peer is given the problem that Tourwright gets, no harder and no other."""

from itertools import product

import pytest

from benchmarks.checker.audit import plan_of
from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from benchmarks.problems.planted import plant
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.peers.whole_numbers import to_plan, to_whole_numbers
from tests.properties.brute_force import best_score
from tests.support import line, needs
from tests.support.solving import solve


def round_trip_of_single_stops():
    request = plant(3, 60, seed=1) | {"objective": "travel_time"}
    [vehicle] = request["vehicles"]
    stops = [order[kind] for order in request["orders"] for kind in ("pickup", "delivery")]
    orders = [{"id": number, "delivery": stop} for number, stop in enumerate(stops)]
    return request | {"vehicles": [vehicle | {"end": vehicle["start"]}], "orders": orders}


def fleet_with_fixed_costs():
    request = plant(4, 60, vehicles=2, seed=2)
    for vehicle in request["vehicles"]:
        vehicle.update(fixed_cost=1000, end=vehicle["start"])
    return request


def tight_capacity():
    request = plant(4, 2000)
    request["vehicles"][0]["capacity"] = max(order["amount"] for order in request["orders"])
    return request


def unlike_vehicles():
    """The large vehicle takes the near orders, and the one that is cheap to drive the far one."""
    types = [(10, 30, 0.5), (4, 20, 2), (4, 25, 1)]
    vehicles = [
        line.van(number, end=0, capacity=capacity, fixed_cost=cost, speed_factor=factor)
        for number, (capacity, cost, factor) in enumerate(types)
    ]
    orders = [line.order(f"o{x}", delivery=x, amount=3) for x in (1, 2, 3, -50)]
    return line.problem(*orders, vehicles=vehicles)


@pytest.mark.parametrize(
    ("peer", "make"),
    [
        *product(PEERS, [round_trip_of_single_stops, fleet_with_fixed_costs, tight_capacity]),
        *product(["vroom", "pyvrp", "ortools"], [unlike_vehicles]),
    ],
)
def test_a_peer_finds_the_optimum_of_a_tiny_problem(peer, make):
    adapter = needs.module(f"benchmarks.solvers.peers.{peer}")
    rules = Rules(make())
    problem = to_whole_numbers(rules)
    score = score_plan(rules, to_plan(problem, adapter.solve(problem, 0.2, seed=1)))
    assert score.complete_and_valid
    assert score.cost == pytest.approx(best_score(rules).cost, abs=0.01)


@pytest.mark.parametrize("width", [100, 200, 400])
def test_rounding_leaves_the_peers_the_optimum(width):
    request = plant(60, width)
    solution = solve(request, max_iterations=None)
    assert solution["proven_optimal"]
    problem = to_whole_numbers(Rules(request))
    here = time = 0
    for stop in plan_of(solution)["v0"]:
        there = problem.stops.index(stop) + 1
        here, time = there, max(time + problem.times[here, there], problem.opens[there])
        assert time <= problem.closes[here]
