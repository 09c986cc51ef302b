"""Measurements at a small size."""

import pytest

from benchmarks.problems.planted import plant
from benchmarks.solvers.tourwright import serving
from benchmarks.suites import early, rule_costs, sizes

pytestmark = pytest.mark.slow


def test_steps_are_timed_for_each_request_and_seed():
    requests = {"few": plant(6, 500, vehicles=2), "more": plant(12, 500, vehicles=3)}
    timed = rule_costs.time_steps(requests, 0.2)
    assert timed["invalid"] == []
    for name in requests:
        assert [step > 0 for step in timed["microseconds"][name]] == [True] * len(rule_costs.SEEDS)


def test_a_day_goes_through_its_stages_in_order():
    row = sizes.measure_day(100, 0.5)
    assert row["valid"] and row["repeats"]
    assert 0 < row["accepted"] < row["first_valid"] <= row["wall"]
    assert row["cost"] <= row["first_cost"]
    assert 100 < row["idle"] <= row["peak"]


def test_a_long_job_is_read_no_later_than_the_short_one_ended():
    with serving() as service:
        jobs = early.both_jobs(service, plant(40, 500, vehicles=4), seed=1)
        latest, _ = service.client.get("/v1/jobs").json()["jobs"]
    assert jobs["short"]["valid"] and latest["status"] == "cancelled"
    assert jobs["long"].get("wall", 0) <= jobs["short"]["wall"]
