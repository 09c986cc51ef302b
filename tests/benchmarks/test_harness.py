import os
import time
from functools import partial

from benchmarks.harness.runner import Lane, carry_out, usable_cores
from benchmarks.harness.runs import Results, Run
from tests.support import needs


def test_a_run_that_fails_dies_or_overruns_costs_only_itself(monkeypatch):
    needs.module("commiv")
    monkeypatch.setattr(Run, "cap", 1)
    lane = Lane(usable_cores()[:1])
    tasks = [partial(int, "x"), partial(os._exit, 1), partial(time.sleep, 60), dict]
    try:
        errors = [lane.measure(Run("", "", task, 0, "commiv")).get("error") for task in tasks]
    finally:
        lane.close()
    assert "ValueError" in errors[0]
    assert errors[1:] == ["the process died", "killed at the cap", None]


def test_a_run_that_would_end_after_the_deadline_is_left_out():
    needs.module("commiv")
    runs = [Run("", name, dict, seconds, "commiv") for name, seconds in [("a", 999), ("b", 0)]]
    done = []
    carry_out(runs, 1, lambda run, _: done.append(run.file), time.monotonic() + 600)
    assert done == ["b"]


def test_discarded_rows_are_gone_for_good_and_the_others_stay(tmp_path):
    path = tmp_path / "results.jsonl"
    first, second = (Run("s", "f", dict, 1, seed=seed) for seed in (1, 2))
    results = Results(path)
    results.add(first, {})
    results.add(second, {})
    results.discard([first])
    assert [run in Results(path) for run in (first, second)] == [False, True]
