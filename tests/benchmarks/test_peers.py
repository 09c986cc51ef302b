"""Each peer is given the problem that Tourwright gets, no harder and no other."""

from itertools import product
from operator import attrgetter

import pytest

from app.formats.files import read_file
from benchmarks.checker.audit import plan_of
from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from benchmarks.problems.planted import plant
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.peers.whole_numbers import to_plan, to_whole_numbers
from benchmarks.suites.entries import peer_search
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
    types = [(10, 30, 2), (4, 20, 0.5), (4, 25, 1)]
    vehicles = [
        line.van(number, end=0, capacity=capacity, fixed_cost=cost, costs={"per_distance": rate})
        for number, (capacity, cost, rate) in enumerate(types)
    ]
    orders = [line.order(f"o{x}", delivery=x, amount=3) for x in (1, 2, 3, -50)]
    return line.problem(*orders, vehicles=vehicles)


def fleet_without_fixed_costs():
    """Three tours are shorter than the two that could carry everything."""
    sizes = {20: 4, 21: 4, -2: 6, -3: 6}
    orders = [line.order(f"o{x}", delivery=x, amount=size) for x, size in sizes.items()]
    return line.problem(*orders, vehicles=[line.van(n, end=0, capacity=10) for n in range(3)])


def prizes():
    """The far order is not worth its way."""
    orders = [line.order(f"o{x}", delivery=x, penalty=12.5) for x in (3, 5, -7)]
    return line.problem(*orders, vehicles=[line.van(end=0)])


def alternatives():
    orders = [line.order(f"o{x}", delivery=x) for x in (-4, 6, 7, -1, 9)]
    groups = [{"type": "one_of", "orders": ids} for ids in (["o-4", "o6"], ["o-1", "o9"])]
    return line.problem(*orders, vehicles=[line.van(end=0)], relations=groups)


def soft_windows():
    """Every stop is due at once, so the sequence is a matter of price."""
    orders = [line.order(f"o{x}", line.stop(x, [0, 1]), line.stop(-x, [2, 9])) for x in (3, -5, 8)]
    van = line.van(end=0, overtime={"from": 20, "cost": 1})
    return line.problem(*orders, vehicles=[van], lateness={"cost": 1})


def stacked_pairs():
    orders = line.order("A", 1, 3), line.order("B", 2, 4), line.order("C", 5, -1)
    return line.problem(*orders, vehicles=[line.van(loading="lifo")])


def peer_score(peer, rules):
    needs.module(f"benchmarks.solvers.peers.{peer}")
    problem = to_whole_numbers(rules)
    return score_plan(rules, to_plan(problem, peer_search(peer, problem, 0.2, seed=1)()))


@pytest.mark.parametrize(
    ("peer", "make"),
    [
        *product(PEERS, [round_trip_of_single_stops, fleet_with_fixed_costs, tight_capacity]),
        *product(["pyvrp", "commiv"], [fleet_without_fixed_costs]),
        *product(["vroom", "pyvrp", "ortools"], [unlike_vehicles]),
        *product(["pyvrp"], [prizes, alternatives]),
        *product(["ortools"], [soft_windows, stacked_pairs]),
    ],
)
def test_a_peer_finds_the_optimum_of_a_tiny_problem(peer, make):
    rules = Rules(make())
    score = peer_score(peer, rules)
    assert score.complete_and_valid
    assert score.cost == pytest.approx(best_score(rules).cost, abs=0.01)


def test_pyvrp_comes_back_for_an_order_that_is_released_later():
    early = line.order("early", delivery=line.stop(4, [0, 5]))
    late = line.order("late", delivery=3, available_from=6)
    van = line.van(end=0, shift=[0, 50], reloads=[{"location": line.at(0)}])
    score = peer_score("pyvrp", Rules(line.problem(early, late, vehicles=[van])))
    assert (score.complete_and_valid, score.cost) == (True, 8 + 6)


@pytest.mark.parametrize(
    ("name", "rounding"),
    [
        ("HFVRP/X148-HVRP", "exact"),
        ("PCVRPTW/C2_10_5", "dimacs"),
        ("MTVRPTWR/R205R0.5", "dimacs"),
        ("GVRP/M-n121-k7-C61-V4", "round"),
    ],
)
def test_pyvrp_gets_the_figures_that_its_own_reader_gives_it(name, rounding):
    """Its penalties have fixed bounds, so another scale would change its search."""
    path = needs.shared(f"data/vrplib/{name}.vrp")
    adapter = needs.module("benchmarks.solvers.peers.pyvrp")

    def figures(data):
        clients = attrgetter("delivery", "prize", "release_time", "service_duration", "tw_late")
        fleet = attrgetter(
            "num_available", "capacity", "fixed_cost", "unit_distance_cost", "reload_depots"
        )
        return (
            list(map(clients, data.clients())),
            list(map(fleet, data.vehicle_types())),
            [sorted(group) for group in data.groups() if len(group) > 1],
            [matrix.tobytes() for matrix in data.distance_matrices()],
        )

    ours = adapter.to_data(to_whole_numbers(Rules(read_file(path))))
    assert figures(ours) == figures(needs.module("pyvrp").read(path, rounding))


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
