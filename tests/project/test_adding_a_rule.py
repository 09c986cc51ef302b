import json
import shutil
import subprocess
import sys

import pytest

from benchmarks.servers.service import ROOT, environment
from tests.project.test_docs import blocks
from tests.support.line import order, problem, stop, van


def apply(diff, folder):
    """Each added line goes after the line before it."""
    for line in diff.splitlines():
        if line.startswith("--- "):
            path = folder / line.removeprefix("--- ")
        elif line.startswith(" "):
            before = f"\n{line[1:]}\n"
        else:
            text = path.read_text("utf-8")
            assert text.count(before) == 1
            path.write_text(text.replace(before, f"{before}{line[1:]}\n"), "utf-8")


@pytest.mark.slow
def test_the_steps_in_the_docs_add_a_rule(tmp_path):
    page = ROOT / "docs/architecture.md"
    shutil.copytree(ROOT / "app", tmp_path / "app")
    [rule], [diff] = blocks(page, "python"), blocks(page, "diff")
    (tmp_path / "app/solver/rules/max_stop_time.py").write_text(rule, "utf-8")
    apply(diff, tmp_path)

    orders = [order(n, delivery=stop(10, service=30 if n else 70)) for n in range(5)]
    fleet = [van(n, max_stop_time=60) for n in range(3)]
    for algorithm in "auto", "nrpa":
        options = {"algorithm": algorithm, "seed": 1, "max_iterations": 300}
        request = problem(*orders, vehicles=fleet, on_infeasible="drop", options=options)
        (tmp_path / "day.json").write_text(json.dumps(request))
        printed = subprocess.run(
            [sys.executable, "-m", "app", "solve", "day.json", "--json"],
            cwd=tmp_path,
            env=environment() | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")},
            capture_output=True,
            text=True,
        )
        assert printed.stdout, printed.stderr
        solution = json.loads(printed.stdout)
        assert [tour["duration"] for tour in solution["tours"]] == [70, 70]
        assert [(out["order"], out["reason"]) for out in solution["unassigned"]] == [(0, "limit")]
