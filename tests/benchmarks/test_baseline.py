from pathlib import Path

import pytest

from benchmarks.checker.rules import Rules
from benchmarks.problems.planted import plant
from benchmarks.solvers import BASELINE, baseline, calls
from benchmarks.solvers.tourwright import plan_figures, solve_request
from tests.support import needs


def test_the_baseline_runs_the_exported_code_and_not_ours():
    needs.git_checkout()
    with baseline.exported("HEAD"):
        folder = Path(baseline.variables()["PYTHONPATH"])
        with (folder / "app/schema/reading.py").open("a") as module:
            module.write("\ndef read_problem(*_): raise LookupError('from the export')\n")
        with pytest.raises(RuntimeError, match=r"baseline failed: LookupError.*from the export"):
            solve_request(plant(2, 100), solver=BASELINE)
    assert not folder.exists()


def test_steps_are_timed_for_each_request_and_seed():
    requests = {"few": plant(6, 500, vehicles=2), "more": plant(12, 500, vehicles=3)}
    timed = calls.time_steps(requests, 0.2, seeds=(1, 2))
    for name, request in requests.items():
        assert [0 < step <= 1 for step in timed[name]["steps"]] == [True, True]
        assert plan_figures(Rules(request), timed[name]["plan"])["valid"]
