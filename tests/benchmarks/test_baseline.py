import pytest

from benchmarks.problems.planted import plant
from benchmarks.solvers import BASELINE, baseline
from benchmarks.solvers.tourwright import solve_request
from tests.support import needs


def test_the_baseline_runs_the_exported_code_and_not_ours():
    needs.git_checkout()
    with baseline.exported("HEAD") as folder:
        with (folder / "app/schema/reading.py").open("a") as module:
            module.write("\ndef read_problem(*_): raise LookupError('from the export')\n")
        with pytest.raises(RuntimeError, match=r"baseline failed: LookupError.*from the export"):
            solve_request(plant(2, 100), solver=BASELINE)
    assert not folder.exists()
