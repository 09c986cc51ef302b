import numpy as np
import pytest
from numba import njit

from app.solver import NrpaOptions, build_instance
from app.solver.nrpa.policy import adapt
from app.solver.nrpa.rollout import new_rollout_state
from tests.solver.models import drawn, is_whole_and_valid, run, travel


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


def test_learning_beats_as_many_rollouts_without():
    model = drawn(1, 40, width=600)

    def cost(alpha):
        nrpa = NrpaOptions(2, 50, alpha)
        return travel(model, run(model, 2500, algorithm="nrpa", nrpa=nrpa).tours)

    assert cost(alpha=1.0) < 0.95 * cost(alpha=0.0)


@pytest.mark.parametrize(("capacity", "is_reduced"), [(1.0, True), (2.0, False)])
def test_orders_that_never_share_the_vehicle_become_single_nodes(capacity, is_reduced):
    model = drawn(1, 10, width=600, vehicle={"capacity": (capacity,)})
    assert new_rollout_state(build_instance(model)).is_stacker_crane == is_reduced
    assert is_whole_and_valid(model, run(model, algorithm="nrpa").tours)
