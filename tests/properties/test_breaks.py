"""The checker tries a tour's breaks at every position."""

import random

from benchmarks.checker.audit import find_faults, plan_of
from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from tests.properties.problems import seeds
from tests.support.line import order, problem, stop, tours, van
from tests.support.solving import evaluate, reproduction


def test_several_breaks_lengthen_no_ride_where_they_could_be_taken_elsewhere():
    valid = 0
    for seed in seeds(120):
        rng = random.Random(seed)
        opening = sorted(rng.sample(range(120), rng.randint(2, 4)))
        breaks = [
            {"duration": 10, "time_windows": [[at, at + rng.randint(30, 120)]]} for at in opening
        ]
        places = [[rng.randint(0, 25) for _ in range(2)] for _ in "ABC"]
        orders = [
            order(name, pickup, stop(delivery, [rng.randint(0, 80), 400]), max_ride_time=ride)
            for name, (pickup, delivery) in zip("ABC", places, strict=True)
            for ride in [abs(pickup - delivery) + rng.randint(0, 25)]
        ]
        request = problem(*orders, vehicles=[van(breaks=breaks, fixed_departure=seed % 2 == 0)])
        given = tours(van=rng.choice(["+A -A +B -B +C -C", "+A +B -A -B +C -C"]))
        with reproduction(request | {"tours": given}):
            solution, rules = evaluate(request, given), Rules(request)
            assert find_faults(rules, solution) == []
            assert solution["feasible"] == (score_plan(rules, plan_of(solution)).violations == 0)
            valid += solution["feasible"]
    assert valid > len(seeds(120)) / 4
