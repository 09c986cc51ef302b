from dataclasses import replace

import numpy as np
import pytest

from app.solver import Break, Model, Order, Stop, Vehicle
from app.solver.exact import programme
from tests.solver.models import drawn, is_whole_and_valid, on_line, pair, run, tour

ALONE = frozenset({"dynamic_programme"})


def test_a_proof_ends_the_search():
    outcome = run(on_line([pair(10, 40), pair(20, 30)]), 10**9)
    assert outcome.tours == [tour("+0 +1 -1 -0")]
    assert (outcome.proven_optimal, outcome.stopped_by) == (True, "proof")


def test_a_deadline_that_only_a_detour_keeps_is_not_pruned():
    times = np.full((4, 4), 100.0) - 100 * np.eye(4)
    times[0, 1] = times[1, 2] = times[2, 3] = 1
    orders = [Order(None, Stop(1)), Order(None, Stop(2)), Order(None, Stop(3, ((0, 3),)))]
    outcome = run(Model([times], [Vehicle(start=0)], orders), parts=ALONE)
    assert (outcome.tours, outcome.proven_optimal) == ([tour("-0 -1 -2")], True)


def test_a_beam_that_memory_cuts_short_proves_nothing(monkeypatch):
    model = drawn(1, 15, width=400)
    assert run(model, 50_000, parts=ALONE).proven_optimal
    monkeypatch.setattr(programme, "MEMORY", 10_000)
    outcome = run(model, 50_000, parts=ALONE)
    assert is_whole_and_valid(model, outcome.tours)
    assert not outcome.proven_optimal


@pytest.mark.parametrize("rule", [{"breaks": (Break(1),)}, {"max_duration": 1e6}])
def test_rules_outside_the_dominance_are_never_proved(rule):
    assert not run(drawn(1, 4, vehicle=rule)).proven_optimal


def test_a_tour_with_violations_is_never_proved():
    model = drawn(1, 4)
    hopeless = pair(Stop(1, ((0, 0),)), 2)
    assert not run(replace(model, orders=[*model.orders, hopeless])).proven_optimal
