"""Plans that no change of a few orders leads to. Each has a cost that can be worked out by hand."""

import json
import random
from math import dist, hypot

import pytest

from app.formats.vroom.reading import read_request
from app.formats.vroom.solve import solve_vroom
from app.planning.context import Context
from app.schema.limits import Limits
from tests.support import needs
from tests.support.line import order, problem, stop, van
from tests.support.solving import solve

each_seed = pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow)])


def solved(request, seed, max_iterations=4000, **options):
    """With the orders and the vehicles listed in a sequence of the seed's own."""
    for key in "orders", "vehicles":
        random.Random(seed).shuffle(request[key])
    solution = solve(request, max_iterations, seed=seed, **options)
    assert (solution["feasible"], solution["unassigned"]) == (True, [])
    return solution


def vans(count, **fields):
    return [van(f"van{number}", 0, 0, **fields) for number in range(count)]


@each_seed
@pytest.mark.parametrize(("count", "capacity"), [(20, 2), (60, 2), (8, 10)])
@pytest.mark.parametrize(("price", "cost"), [(60, 60), (80, 70)], ids=["cheaper", "dearer"])
def test_one_large_vehicle_replaces_many_if_it_is_cheaper(count, capacity, price, cost, seed):
    large = van("large", 0, 0, capacity=count * capacity, fixed_cost=price * count - 20)
    orders = [order(number, delivery=10, amount=1) for number in range(count * capacity)]
    fleet = [large, *vans(count, capacity=capacity, fixed_cost=50)]
    assert solved(problem(*orders, vehicles=fleet), seed)["cost"] == cost * count


@each_seed
@pytest.mark.parametrize("count", [12, 40])
def test_one_vehicle_with_every_skill_replaces_the_specialists(count, seed):
    skills = [f"skill{number}" for number in range(count)]
    fleet = [van(skill, 0, 0, skills=[skill], fixed_cost=100) for skill in skills]
    fleet.append(van("all", 0, 0, skills=skills, fixed_cost=110 * count))
    orders = [order(n, delivery=10, skills=[skills[n // 2]]) for n in range(2 * count)]
    assert solved(problem(*orders, vehicles=fleet), seed)["cost"] == 110 * count + 20


@each_seed
@pytest.mark.parametrize("count", [12, 30])
def test_one_long_shift_replaces_many_short_ones(count, seed):
    shifts = [[1000 * number, 1000 * number + 900] for number in range(count)]
    fleet = [van(shift[0], 0, 0, shift=shift, fixed_cost=100) for shift in shifts]
    fleet.append(van("long", 0, 0, fixed_cost=110 * count))
    orders = [order(n, 5, stop(10, shifts[n // 2])) for n in range(2 * count)]
    assert solved(problem(*orders, vehicles=fleet), seed)["cost"] == 110 * count + 20


@each_seed
@pytest.mark.parametrize(("count", "each"), [(30, 2), (6, 9)])
def test_a_makespan_spreads_a_far_cluster_over_the_whole_fleet(count, each, seed):
    orders = [order(n, delivery=stop(500, service=10)) for n in range(count * each)]
    request = problem(*orders, vehicles=vans(count), objective="makespan")
    assert solved(request, seed)["cost"] == 1000 + 10 * each


@each_seed
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize("algorithm", ["auto", "nrpa"])
def test_of_equal_tours_the_one_with_less_setup_wins(count, algorithm, seed):
    orders = [order(n, delivery=stop(10 + n % 3 * 10, setup=100)) for n in range(9)]
    solution = solved(problem(*orders, vehicles=vans(count)), seed, algorithm=algorithm)
    assert [tour["duration"] for tour in solution["tours"]] == [60 + 3 * 100]


@each_seed
@pytest.mark.parametrize(("addresses", "each"), [(4, 15), (6, 25), (4, 110)])
def test_all_the_orders_of_an_address_change_vehicles_together(addresses, each, seed):
    rng = random.Random(addresses + seed)
    points = [(rng.randint(-99, 99), rng.randint(-99, 99)) for _ in range(addresses)]

    def best_pairing(first, *others):
        return min(
            hypot(*first)
            + dist(first, second)
            + hypot(*second)
            + (best_pairing(*rest) if rest else 0)
            for second in others
            for rest in [[point for point in others if point != second]]
        )

    places = [{"x": x, "y": y} for x, y in points] * each
    orders = [order(number, delivery=place, amount=1) for number, place in enumerate(places)]
    request = problem(*orders, vehicles=vans(addresses // 2, capacity=2 * each))
    assert solved(request, seed, 40_000)["cost"] <= best_pairing(*points) + 1e-6


@each_seed
@pytest.mark.parametrize("count", [2, 10])
@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("algorithm", ["auto", "nrpa"])
def test_stops_on_a_one_way_ring_are_served_together(count, paired, algorithm, seed):
    places = [{"index": index} for index in range(count + 1)]
    legs = {0: 0, 1: 10, -count: 10}
    times = [[legs.get(to - at) for to in range(count + 1)] for at in range(count + 1)]
    orders = [order(n, delivery=places[n]) for n in range(1, count + 1)]
    if paired:
        orders = [order(n, places[n], places[n + count // 2]) for n in range(1, count // 2 + 1)]
    fleet = [van(number, places[0], places[0]) for number in range(3)]
    request = problem(*orders, vehicles=fleet, matrix={"durations": times})
    assert solved(request, seed, 100, algorithm=algorithm)["cost"] == 10 * (count + 1)


@each_seed
@pytest.mark.parametrize("on_infeasible", ["drop", "violate"])
def test_stops_that_are_in_time_only_together_are_served_together(on_infeasible, seed):
    places = [{"index": index} for index in range(4)]
    times = [[{0: 0, 1: 10, -3: 10}.get(to - at, 500) for to in range(4)] for at in range(4)]
    fleet = [van(number, places[0], places[0], shift=[0, 100]) for number in range(3)]
    orders = [order(n, delivery=places[n]) for n in (1, 2, 3)]
    request = problem(*orders, vehicles=fleet, matrix={"durations": times})
    assert solved(request | {"on_infeasible": on_infeasible}, seed)["cost"] == 40


@each_seed
@pytest.mark.parametrize("count", [7, 20])
@pytest.mark.parametrize("on_infeasible", ["drop", "violate"])
def test_demand_that_exactly_fills_the_fleet_is_served(count, on_infeasible, seed):
    rng = random.Random(count + seed)
    cuts = [sorted(rng.sample(range(1, 100), 2)) for _ in range(count)]
    amounts = [amount for low, high in cuts for amount in (low, high - low, 100 - high)]
    orders = [order(n, delivery=rng.randint(-500, 500), amount=a) for n, a in enumerate(amounts)]
    request = problem(*orders, vehicles=vans(count, capacity=100), on_infeasible=on_infeasible)
    assert len(solved(request, seed, 60_000)["tours"]) == count


@each_seed
@pytest.mark.parametrize("is_scattered", [False, True])
@pytest.mark.parametrize("on_infeasible", ["drop", "violate"])
def test_a_long_chain_of_reassignments_makes_room_for_the_last_order(
    is_scattered, on_infeasible, seed
):
    """Each vehicle stands at the next one's order, which it could serve for nothing."""
    places = random.Random(seed).sample(range(61), 61) if is_scattered else range(61)
    fleet = [van(n, places[n + 1], max_stops=1, skills=[f"{n}", f"{n + 1}"]) for n in range(60)]
    orders = [order(n, delivery=places[n], skills=[f"{n}"]) for n in range(60)]
    request = problem(*orders, vehicles=fleet, on_infeasible=on_infeasible)
    assert len(solved(request, seed, 20_000)["tours"]) == 60


@each_seed
def test_a_long_chain_of_reassignments_may_also_run_through_shifts(seed):
    """A vehicle can serve its own order or the next, which is at its door."""
    places = random.Random(seed).sample(range(41), 41)
    fleet = [van(n, places[n + 1], max_stops=1, shift=[100 * n, 100 * n + 199]) for n in range(40)]
    orders = [order(n, delivery=stop(places[n], [100 * n + 50, 100 * n + 90])) for n in range(40)]
    request = problem(*orders, vehicles=fleet, on_infeasible="drop")
    assert len(solved(request, seed, 20_000)["tours"]) == 40


@each_seed
def test_a_crowd_of_lesser_orders_displaces_none_that_has_priority(seed):
    rng = random.Random(seed)
    orders = []
    for _ in range(3):  # a day for each, with hardly a moment to spare
        place = clock = 0
        for _ in range(8):
            clock += abs(place - (place := rng.randint(-300, 300)))
            window = [max(clock - 200, 0), clock + 200]
            orders.append(order(len(orders), delivery=stop(place, window, service=600), priority=1))
            clock += 600
    for _ in range(40):
        opens = rng.randint(0, 6000)
        lesser = stop(rng.randint(-300, 300), [opens, opens + 900], service=300)
        orders.append(order(len(orders), delivery=lesser))
    solution = solve(problem(*orders, vehicles=vans(3), on_infeasible="drop"), 20_000, seed=seed)
    assert min(entry["order"] for entry in solution["unassigned"]) >= 24


def shared_case(name):
    return json.loads(needs.shared(f"data/cases/{name}.json").read_text("utf-8"))


@each_seed
@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("big-vehicle", 824),
        ("all-skills", 1624),
        ("long-shift", 1620),
        ("idle-fleet", 120),
        ("later-window", 40),
        ("address-twice", 60),
        ("full-addresses", 444.67),
        ("stepping-stones", 30),
    ],
)
def test_the_reported_cases(name, cost, seed):
    solution = solved(shared_case(name), seed, 10_000)
    assert solution["cost"] == pytest.approx(cost, abs=0.01)
    assert name != "address-twice" or solution["tours"][0]["duration"] == 360


@each_seed
@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("optional-crowd", {"priority": 24}),
        ("exact-fit", {"unassigned": 0}),
        ("skill-ladder", {"unassigned": 0, "cost": 400}),
    ],
)
def test_the_reported_cases_in_vrooms_form(name, figures, seed):
    request = read_request(json.dumps(shared_case(name)).encode(), Limits())
    answer = solve_vroom(request, Limits(), Context(), None, seed=seed, max_iterations=20_000)
    assert answer.summary.model_dump(include=set(figures)) == figures
