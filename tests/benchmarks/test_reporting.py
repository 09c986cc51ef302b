import shutil

import pytest

from benchmarks.commands.report import write_report
from benchmarks.harness.runs import RESULTS, Results, Run
from benchmarks.problems.added_rules import RULES
from benchmarks.problems.datasets import Data
from benchmarks.reporting.page import DOCS
from benchmarks.suites import comparison, rule_costs
from benchmarks.suites.catalogue import SUITES
from tests.support import needs


@pytest.fixture
def results(tmp_path):
    return Results(tmp_path / "results.jsonl")


@pytest.fixture
def docs(tmp_path):
    needs.module("matplotlib")
    return shutil.copytree(DOCS, tmp_path / "docs")


def add(results, subject, file, setting, best=100, **costs):
    """Each solver has a cost for each seed. None is an invalid plan."""
    for solver, by_seed in costs.items():
        for seed, cost in enumerate(by_seed, start=1):
            figures = {"valid": cost is not None, "cost": cost or 1} | (
                {"best": best} if best else {}
            )
            results.add(Run(subject, file, dict, 0, solver, setting, seed), figures)


def test_our_mean_cost_meets_the_best_valid_peer_on_the_files_that_all_ran(results, tmp_path):
    for file, ours, theirs in [
        ("a", [108, 112], {"pyvrp": [120], "commiv": [100]}),
        ("b", [100, 100], {"pyvrp": [None], "commiv": [None]}),
        ("c", [100, None], {"pyvrp": [105], "commiv": [None]}),
        ("d", [104, 104], {"pyvrp": [104.005], "commiv": [110]}),
        ("not run by every peer", [200, 200], {"pyvrp": [100]}),
    ]:
        add(results, "pdtsp", file, "1 s", tourwright=ours)
        add(results, "pdtsp", file, "10 s", **theirs)
    places = comparison.report(results, tmp_path)
    assert places["comparison"].splitlines()[2:] == [
        "| pdtsp: one vehicle, pairs | 4 | 1 s against 10 s | 4.00% (1 invalid) | - "
        "| 9.67% (1 invalid) | - | 5.00% (2 invalid) | 1.0500 | 1, 1, 2 |"
    ]
    assert places["losses"] == (
        "- **pdtsp, 1 s against 10 s:** a (10.00%, commiv), c (no valid plan, PyVRP)"
    )


def test_a_set_may_lack_peers_or_best_known_costs(results, tmp_path):
    add(results, "traffic", "f", "5 s", tourwright=[102])
    add(results, "lifo", "f", "2 s", best=None, tourwright=[150], ortools=[200])
    assert comparison.report(results, tmp_path)["comparison"].splitlines()[2:] == [
        "| traffic: speeds by the hour | 1 | 5 s | 2.00% | - | - | - | - | - | - |",
        "| lifo: last in, first out | 1 | 2 s | - | - | - | - | - | 0.7500 | 1, 0, 0 |",
    ]


def test_a_step_is_compared_with_the_plain_step_of_its_seed(results, tmp_path):
    times = {"plain": [10, 20, 40]} | {rule: [30, 30, 60] for rule in RULES}
    results.add(Run("rule-costs", "f", dict, 1), {"microseconds": times, "invalid": RULES[:1]})
    table = rule_costs.report(results, tmp_path)["rule-costs"]
    assert "| f | 20.0 µs | 1.50 (invalid) | 1.50 |" in table


def test_the_report_survives_the_failure_of_every_run(results, docs):
    data = Data(needs.shared("data"), every=99)
    for runs in SUITES.values():
        for run in runs(data):
            results.add(run, {"valid": False, "error": "the process died"})
    write_report(results, docs)
    assert "| Vehicles | failed | failed | failed |" in (docs / "deployment.md").read_text()


def test_the_docs_show_the_stored_results(docs):
    write_report(Results(RESULTS), docs)
    for page in DOCS.glob("*.md"):
        assert (docs / page.name).read_text() == page.read_text()
