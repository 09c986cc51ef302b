from dataclasses import replace

import numpy as np
import pytest
from numba import njit

from app.solver import NrpaOptions, build_instance
from app.solver.nrpa.policy import adapt
from app.solver.nrpa.rollout import new_rollout_state
from tests.solver.models import drawn, is_whole_and_valid, run, schedules, tour, travel

PAPER = NrpaOptions(variant="paper")


@pytest.mark.parametrize("alpha", [0.3, 1.0])
def test_adaptation_is_algorithm_3(alpha):
    policy = np.random.default_rng(1).normal(size=(3, 4))
    steps = [(0, 2, [1, 2, 3]), (2, 1, [1, 3])]  # from, to, the legal moves
    expected = policy.copy()
    for origin, made, moves in steps:
        chances = np.exp(policy[origin, moves]) / np.exp(policy[origin, moves]).sum()
        expected[origin, moves] -= alpha * chances
        expected[origin, made] += alpha

    weights = np.exp(policy)
    trace = np.concatenate([[origin, made, len(moves), *moves] for origin, made, moves in steps])
    njit(lambda weights, trace, alpha: adapt(weights, trace, alpha))(weights, trace, alpha)
    assert np.log(weights) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("vehicles", [1, 3])
@pytest.mark.parametrize(("level", "iterations"), [(1, 7), (2, 5), (3, 4)])
def test_each_level_multiplies_the_rollouts(vehicles, level, iterations):
    nrpa = NrpaOptions(level, iterations)
    outcome = run(drawn(1, 8, vehicles), 10_000, algorithm="nrpa", nrpa=nrpa)
    assert (outcome.rollouts, outcome.stopped_by) == (iterations**level, "completed")


@pytest.mark.parametrize("seed", range(5))
def test_it_comes_close_to_the_proved_optimum_under_tight_windows(seed):
    model = drawn(seed, 20, width=150)
    proved, found = run(model, 5000), run(model, 5000, algorithm="nrpa")
    assert proved.proven_optimal
    assert not found.proven_optimal
    assert is_whole_and_valid(model, found.tours)
    assert travel(model, found.tours) == pytest.approx(travel(model, proved.tours), rel=0.01)


@pytest.mark.parametrize(
    ("model", "nrpa", "tours"),
    [
        (
            drawn(1, 14, width=2000),
            PAPER,
            [
                "+5 +0 +3 -0 +4 -3 +6 -4 -5 +8 +12 -6 -12 +11 +2 -2 -11 -8 +7 +10 -10 +1 -1 +9 +13"
                " -9 -7 -13"
            ],
        ),
        (
            drawn(2, 14, width=300),
            NrpaOptions(3, 5, 0.5, "paper"),
            [
                "+1 +0 -0 +2 +4 -1 +3 -2 -4 -3 +5 +6 -5 -6 +7 -7 +8 -8 +9 -9 +10 -10 +11 -11 +12"
                " +13 -13 -12"
            ],
        ),
        (
            drawn(3, 14, width=900, vehicle={"capacity": (1.0,)}),
            PAPER,
            [
                "+1 -1 +0 -0 +2 -2 +5 -5 +4 -4 +3 -3 +7 -7 +10 -10 +6 -6 +8 -8 +12 -12 +9 -9 +11"
                " -11 +13 -13"
            ],
        ),
        (
            drawn(4, 14, 3, width=900, vehicle={"max_stops": 12}),
            PAPER,
            [
                "+3 +1 +0 -1 +2 -0 +5 -5 +7 -2 -3 -7",
                "+13 +12 +9 -13 +11 -9 -12 -11",
                "+4 +8 +6 -4 -8 +10 -6 -10",
            ],
        ),
    ],
    ids=["wide", "tight", "stacker crane", "fleet"],
)
def test_the_papers_variant_keeps_the_tours_of_a_seed(model, nrpa, tours):
    outcome = run(model, 400, algorithm="nrpa", seed=7, nrpa=nrpa)
    assert list(map(list, outcome.tours)) == list(map(tour, tours))


def test_learning_beats_as_many_rollouts_without():
    model = drawn(1, 40, width=600)

    def cost(alpha):
        nrpa = NrpaOptions(2, 50, alpha, "paper")
        return travel(model, run(model, 2500, algorithm="nrpa", nrpa=nrpa).tours)

    assert cost(alpha=1.0) < 0.95 * cost(alpha=0.0)


@pytest.mark.parametrize("seed", range(2))
def test_polishing_brings_it_close_to_auto_under_wide_windows(seed):
    model = drawn(seed, 50, width=2000, vehicle={"capacity": (8.0,)})
    polished = run(model, 100, algorithm="nrpa").tours
    assert is_whole_and_valid(model, polished)
    assert travel(model, polished) < 1.05 * travel(model, run(model, 3000).tours)
    paper = run(model, 1000, algorithm="nrpa", nrpa=PAPER).tours
    assert travel(model, polished) < 0.9 * travel(model, paper)


@pytest.mark.parametrize(
    ("vehicle", "max_ride_time"),
    [
        ({}, np.inf),
        ({"capacity": (1.0,)}, np.inf),
        ({"locked": tuple(tour("+0 +1"))}, np.inf),
        ({}, 250.0),  # of which the local search knows nothing
    ],
)
def test_polishing_improves_rollouts_and_spoils_none(vehicle, max_ride_time):
    def faults_and_travel(seed, variant):
        model = drawn(seed, 12, width=500, vehicle=vehicle)
        orders = [replace(order, max_ride_time=max_ride_time) for order in model.orders]
        model = replace(model, orders=orders)
        tours = run(model, 1, algorithm="nrpa", nrpa=NrpaOptions(variant=variant)).tours
        (schedule,) = schedules(model, tours)
        excesses = [excess for event in schedule.events for excess in event.violations.values()]
        return len(excesses), round(sum(excesses), 6), schedule.travel_cost

    pairs = [[faults_and_travel(seed, name) for name in ("polished", "paper")] for seed in range(8)]
    assert all(polished <= as_drawn for polished, as_drawn in pairs)
    assert any(polished < as_drawn for polished, as_drawn in pairs)


@pytest.mark.parametrize(("capacity", "is_reduced"), [(1.0, True), (2.0, False)])
def test_orders_that_never_share_the_vehicle_become_single_nodes(capacity, is_reduced):
    model = drawn(1, 10, width=600, vehicle={"capacity": (capacity,)})
    assert new_rollout_state(build_instance(model), False).is_stacker_crane == is_reduced
    assert is_whole_and_valid(model, run(model, algorithm="nrpa").tours)
