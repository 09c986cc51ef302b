import json
import os
import shutil
import time
from functools import partial

import pytest

from benchmarks.__main__ import RESULTS, main
from benchmarks.commands.report import SUITES, write_report
from benchmarks.harness.runner import Lane, usable_cores
from benchmarks.harness.runs import OURS, Results, Run
from benchmarks.problems.datasets import Data, spread
from benchmarks.reporting.best_peer import cost_ratio, find_duels
from benchmarks.reporting.page import PAGE
from benchmarks.solvers.scored import SOLVERS
from benchmarks.suites.summary import target_table
from tests.support import needs


def contest(file, **costs):
    """A solver that is not named has no valid plan."""
    return [
        {"suite": "planted/wide", "file": file, "solver": solver, "setting": 2, "best": 100}
        | {"valid": solver in costs, "cost": costs.get(solver, 1), "wall": 2, "proved": False}
        for solver in SOLVERS
    ]


def verdict(tmp_path, rows, claim):
    path = tmp_path / "results.jsonl"
    path.write_text("".join(f"{json.dumps(row)}\n" for row in rows))
    [line] = [line for line in target_table(Results(path)).splitlines() if claim in line]
    return [cell.strip() for cell in line.split("|")[2:4]]


def test_a_sample_is_evenly_spaced():
    assert spread(list(range(30)), 6) == [2, 7, 12, 17, 22, 27]
    assert spread([1, 2], 6) == [1, 2]


def test_best_known_costs_are_the_published_ones():
    data = Data(needs.shared("data"))
    [fleet], [tour] = data.cases("li-lim/100/lc101.*"), data.cases("tsptw/AFG/rbg010a.*")
    assert (fleet.best, tour.best) == (pytest.approx(100_828.94, abs=0.01), 671)


def test_only_valid_plans_count_in_a_duel():
    duels = find_duels(
        contest("a", tourwright=110, vroom=120, commiv=100) + contest("b", tourwright=100)
    )
    assert [(duel.won, duel.lost) for duel in duels] == [(False, True), (True, False)]
    assert cost_ratio(duels) == pytest.approx(1.1)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (contest("a", tourwright=99, pyvrp=100), ["cost ratio 0.9900 on 1 files", "yes"]),
        (contest("a", tourwright=100, pyvrp=100), ["cost ratio 1.0000 on 1 files", "**no**"]),
        (contest("a", pyvrp=100), ["cost ratio inf on 1 files", "**no**"]),
        ([contest("a")[0] | {"error": "died"}], ["1 of 1 runs failed", "**no**"]),
        (contest("a", tourwright=99)[:1], ["not measured", ""]),
    ],
)
def test_a_target_is_met_only_by_a_measurement(tmp_path, rows, expected):
    assert verdict(tmp_path, rows, "planted/wide: ahead") == expected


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


def test_discarded_rows_are_gone_for_good_and_the_others_stay(tmp_path):
    path, (ours, theirs) = tmp_path / "results.jsonl", (Run("s", "f", dict, 1, s) for s in "ab")
    results = Results(path)
    results.add(ours, {})
    results.add(theirs, {})
    results.discard([ours])
    assert [run in Results(path) for run in (ours, theirs)] == [False, True]


def test_the_command_measures_resumes_and_reports(tmp_path, capsys):
    data, results = needs.shared("data"), tmp_path / "results.jsonl"
    command = ["run", str(data), f"--results={results}", "--suite=tsptw/AFG", "--every=99"]
    main([*command, f"--solver={OURS}"])
    assert "0 of 2 runs failed" in capsys.readouterr().out
    main([*command, f"--solver={OURS}"])
    assert "0 of 0 runs failed" in capsys.readouterr().out

    page = shutil.copy(PAGE, tmp_path)
    main(["report", f"--results={results}", f"--page={page}"])
    assert "| tsptw/AFG | 3 s | 1 | 1 | 1 | 1 | 0.00% |" in (tmp_path / PAGE.name).read_text()


def test_the_report_survives_the_failure_of_every_run(tmp_path):
    needs.module("matplotlib")
    data, results = Data(needs.shared("data"), every=99), Results(tmp_path / "results.jsonl")
    for suite in SUITES:
        for run in suite.runs(data):
            results.add(run, {"valid": False, "error": "the process died"})
    page = shutil.copy(PAGE, tmp_path / PAGE.name)
    write_report(results, page)
    assert "runs failed | **no** |" in page.read_text()
    assert "| yes |" not in page.read_text()


def test_the_page_shows_the_stored_results(tmp_path):
    needs.module("matplotlib")
    shutil.copy(PAGE, tmp_path)
    write_report(Results(RESULTS), tmp_path / PAGE.name)
    assert (tmp_path / PAGE.name).read_text() == PAGE.read_text()
