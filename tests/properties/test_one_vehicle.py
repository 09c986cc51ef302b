"""A false proof is the worst fault that the product can have."""

import pytest

from benchmarks.checker.audit import plan_of
from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from tests.properties.brute_force import best_score, rank
from tests.properties.problems import one_vehicle_problem, seeds
from tests.solving import reproduction, solve


def test_every_proof_agrees_with_brute_force():
    proofs = dict.fromkeys(["travel_time", "distance", "duration", "makespan"], 0)
    for seed in seeds(2000):
        request = one_vehicle_problem(seed)
        with reproduction(request):
            solution = solve(request, max_iterations=50)
            if solution["proven_optimal"]:
                rules = Rules(request)
                found, best = score_plan(rules, plan_of(solution)), best_score(rules)
                assert rank(rules, found) == pytest.approx(rank(rules, best), abs=1e-5)
                proofs[rules.objective] += 1
    assert min(proofs.values()) > len(seeds(2000)) / 20, "too few proofs for this test to bite"
