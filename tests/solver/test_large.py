"""What only large problems get: legs on demand, a sweep, savings, and threads that share a plan."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from app.solver import (
    Break,
    Lines,
    Model,
    Order,
    SearchOptions,
    Stop,
    StopRef,
    Vehicle,
    build_instance,
)
from app.solver.control import budget
from app.solver.control.incumbent import Incumbent
from app.solver.lns import builder, decomposition, fleet_goals, savings, temperature
from app.solver.lns.neighbours import new_neighbours
from app.solver.lns.state import new_state
from app.solver.lns.tasks import Task
from app.solver.lns.tasks import run as run_task
from app.solver.model import matrices
from app.solver.plan.snapshots import new_snapshot, tours_in
from tests.solver.models import drawn, is_whole_and_valid, run, travel

RADIUS = 6_371_000.0
NO_SEARCH = frozenset()


def scattered(seed, count, lines=Lines.on_plane, vehicles=12, vehicle=None, **fields):
    """Lone deliveries, for vehicles that carry a tenth of them."""
    points = np.random.default_rng(seed).uniform(0, 80, (count + 1, 2))
    van = Vehicle(**{"start": 0, "end": 0, "capacity": (count / 10,)} | (vehicle or {}))
    orders = [Order(None, Stop(place), (1.0,)) for place in range(1, count + 1)]
    return points, Model([lines(points)], [van] * vehicles, orders, dimensions=1, **fields)


def haversine(one, other):
    (lat, lon), (other_lat, other_lon) = np.radians(one), np.radians(other)
    across = math.cos(lat) * math.cos(other_lat) * math.sin((other_lon - lon) / 2) ** 2
    return 2 * RADIUS * math.asin(math.sqrt(math.sin((other_lat - lat) / 2) ** 2 + across))


KINDS = {
    "plane": (Lines.on_plane, math.dist),
    "rounded": (
        lambda points: Lines.on_plane(points, is_rounded=True),
        lambda one, other: math.floor(math.dist(one, other) + 0.5),
    ),
    "sphere": (lambda points: Lines.on_sphere(points, RADIUS), haversine),
}


@pytest.fixture
def on_demand(monkeypatch):
    for name in "MOST_FILLED", "MOST_FILLED_FOR_ONE_VEHICLE":
        monkeypatch.setattr(matrices, name, 0)


@pytest.fixture
def small_groups(monkeypatch):
    monkeypatch.setattr(decomposition, "FEWEST_STOPS", 1)
    monkeypatch.setattr(decomposition, "FEWEST_TOURS", 1)
    for module in temperature, fleet_goals:
        monkeypatch.setattr(module, "STEPS_A_SPLIT", 0.5)


def served(tours):
    return sorted(stop.order for stops in tours for stop in stops)


@pytest.mark.usefixtures("on_demand")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("end", [0, None])
@pytest.mark.parametrize("algorithm", ["auto", "nrpa"])
def test_legs_on_demand_have_their_true_lengths(kind, end, algorithm):
    lines, length = KINDS[kind]
    points, model = scattered(1, 30, lines, vehicle={"end": end})
    assert build_instance(model).computes_legs
    tours = run(model, 50, algorithm=algorithm).tours
    ways = [[0, *(stop.order + 1 for stop in stops), *[0][: end == 0]] for stops in tours if stops]
    expected = sum(length(*points[list(leg)]) for way in ways for leg in pairwise(way))
    assert served(tours) == list(range(30))
    assert travel(model, tours) == pytest.approx(expected, rel=1e-9)


@pytest.mark.usefixtures("on_demand")
@pytest.mark.parametrize("kind", ["plane", "sphere"])
def test_the_neighbours_of_points_are_the_nearest_of_all(kind):
    lines, length = KINDS[kind]
    points, model = scattered(2, 400, lines)
    instance = build_instance(model)
    state = new_state(instance, new_neighbours(instance), np.random.default_rng(0))
    assert run_task(instance, state, Task.LIST_NEIGHBOURS, new_snapshot(instance), 1000) == 400
    for stop in range(0, 400, 40):
        by_length = sorted(range(400), key=lambda n: length(points[stop + 1], points[n + 1]))
        assert state.neighbours.stops[stop].tolist() == by_length[:64]


@pytest.mark.parametrize(
    "vehicle",
    [
        {},
        {"end": None},
        {"capacity": (), "max_stops": 25},
        {"capacity": (), "shift": (0.0, 260.0), "breaks": (Break(20.0, ((0.0, 260.0),)),)},
    ],
    ids=["loads", "open tours", "stops", "shifts"],
)
def test_savings_keep_the_limits_and_beat_cheapest_insertion(vehicle, monkeypatch):
    _, model = scattered(3, 240, vehicles=20, vehicle=vehicle, metric=True)
    saved = run(model, parts=NO_SEARCH).tours
    monkeypatch.setattr(savings, "FEWEST_STOPS", 1000)
    assert is_whole_and_valid(model, saved)
    assert travel(model, saved) < travel(model, run(model, parts=NO_SEARCH).tours)


def test_a_sweep_serves_high_priorities_first(monkeypatch):
    monkeypatch.setattr(builder, "MOST_UNSWEPT", 0)
    _, model = scattered(4, 100, vehicles=5, may_drop=True, metric=True)
    orders = [replace(order, priority=n % 2) for n, order in enumerate(model.orders)]
    tours = run(replace(model, orders=orders), parts=NO_SEARCH).tours
    assert served(tours) == list(range(1, 100, 2))


def test_a_sweep_keeps_windows_and_pairs(monkeypatch):
    monkeypatch.setattr(builder, "MOST_UNSWEPT", 0)
    model = drawn(5, 100, vehicles=30)
    assert is_whole_and_valid(model, run(model, parts=NO_SEARCH).tours)


def test_a_hasty_plan_is_offered_while_a_careful_one_takes_long(monkeypatch):
    monkeypatch.setattr(builder, "FIRST_PLAN", -1.0)
    instance, best = build_instance(model := drawn(5, 100, vehicles=100)), Incumbent()
    offered, clock = [], budget.Clock(SearchOptions(time_limit=3600), instance.stop_count)
    spending = budget.Budget(clock, None, lambda: offered.append(best.snapshot))
    builder.Builder(instance, spending, np.random.default_rng(0), best).offer_from_scratch()
    hasty, careful = tours_in(instance, offered[0]), tours_in(instance, best.snapshot)
    assert is_whole_and_valid(model, hasty)
    assert is_whole_and_valid(model, careful)
    assert travel(model, careful) < travel(model, hasty)


def with_locked_pickups(model):
    fleet = list(model.vehicles)
    for vehicle in range(4):
        fleet[vehicle] = replace(fleet[vehicle], locked=(StopRef(vehicle, "pickup"),))
    return replace(model, vehicles=fleet)


SHARED = {
    "dear vehicles": drawn(6, 60, vehicles=20, vehicle={"fixed_cost": 500.0, "max_stops": 20}),
    "locked": with_locked_pickups(drawn(7, 60, vehicles=9, width=900, vehicle={"max_stops": 16})),
    "deliveries": scattered(8, 80, metric=True)[1],
}


@pytest.mark.usefixtures("small_groups")
@pytest.mark.parametrize("model", SHARED.values(), ids=SHARED)
def test_threads_that_share_a_plan_repeat_and_search_as_well_as_one(model, monkeypatch):
    def search_in_slices(seconds):
        monkeypatch.setattr(budget, "SLICE", seconds)
        outcome = run(model, 6000, threads=2, seed=3)
        return outcome.tours, outcome.iterations

    tours, iterations = search_in_slices(1.0)
    assert (tours, 6000) == search_in_slices(0.0002) == (tours, iterations)
    assert is_whole_and_valid(model, tours)
    for vehicle, stops in zip(model.vehicles, tours, strict=True):
        assert tuple(stops[: len(vehicle.locked)]) == vehicle.locked
    alone = run(model, 6000, seed=3).tours
    assert sum(map(bool, tours)) <= sum(map(bool, alone)) + 1
    assert travel(model, tours) < 1.1 * travel(model, alone)


@pytest.mark.usefixtures("small_groups")
def test_threads_that_share_an_overbooked_plan_fill_every_vehicle_and_serve_no_order_twice():
    _, model = scattered(9, 100, vehicles=6, may_drop=True, metric=True)
    orders = served(run(model, 4000, threads=3).tours)
    assert len(orders) == len(set(orders)) == 60


@pytest.mark.usefixtures("small_groups")
def test_threads_that_halt_each_other_leave_a_whole_plan(monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", (3600.0, 3600.0))
    model = drawn(10, 12, vehicles=8, vehicle={"fixed_cost": 500.0, "max_stops": 6})
    outcome = run(model, None, threads=2)
    assert outcome.stopped_by == "no_improvement"
    assert is_whole_and_valid(model, outcome.tours)


@pytest.mark.parametrize("has_ferry", [False, True])
def test_short_cuts_are_overlooked_only_in_a_matrix_that_has_hardly_any(has_ferry):
    _, model = scattered(11, 120)
    times = model.matrices[0].matrix().round()
    if has_ferry:
        times[1], times[:, 1] = 0.0, 0.0
    assert build_instance(replace(model, matrices=[times])).nearly_metric != has_ferry
