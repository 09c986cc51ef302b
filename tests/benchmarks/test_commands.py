import shutil
from dataclasses import replace
from functools import partial

import pytest

from benchmarks.__main__ import main
from benchmarks.harness.runs import RESULTS, Results, Run
from benchmarks.problems.file_sets import TSPTW
from benchmarks.reporting.page import DOCS
from benchmarks.suites import comparison
from benchmarks.suites.comparison import SHORT
from benchmarks.suites.contrasts import WITHOUT_PROGRAMME
from tests.support import needs


@pytest.fixture
def results(tmp_path):
    return tmp_path / "results.jsonl"


@pytest.fixture
def command(results):
    sample = ["--suite=search/without-programme", "--set=tsptw"]
    return ["run", str(needs.shared("data")), f"--results={results}", *sample]


@pytest.fixture(autouse=True)
def one_small_file(monkeypatch):
    files = (TSPTW.only("AFG/rbg010a.*"),)
    suites = {
        "search/tenth": partial(comparison.runs, [comparison.Comparison(*files, SHORT, (), 2)]),
        "search/without-programme": replace(WITHOUT_PROGRAMME, file_sets=files, seeds=1).runs,
    }
    monkeypatch.setattr("benchmarks.commands.run.SUITES", suites)


def test_the_command_measures_resumes_and_reports(command, results, tmp_path, capsys):
    needs.module("matplotlib")
    main([*command, "--jobs=1"])
    assert "0 of 2 runs failed" in capsys.readouterr().out
    main(command)
    assert "0 of 0 runs failed" in capsys.readouterr().out

    docs = shutil.copytree(DOCS, tmp_path / "docs")
    main(["report", f"--results={results}", f"--docs={docs}"])
    page = (docs / "algorithm.md").read_text()
    assert "| tsptw | 1 | 0.00% | 0.00% | 1.0000 | 0, 1, 0 |" in page
    assert [row["proved"] for row in Results(results).of("tsptw")] == [True, False]


def test_a_run_that_two_suites_have_counts_once(command, capsys):
    main([*command, "--suite=search", "--list"])
    lines = [line.split()[:2] for line in capsys.readouterr().out.splitlines()[1:]]
    assert lines == [["search/tenth", "2"], ["search/without-programme", "1"]]
    with pytest.raises(SystemExit, match=r"There is no set tsp\. There are: tsptw"):
        main([*command, "--set=tsp"])


def test_rows_of_another_machine_are_not_added_to(command, results):
    Results(results).add(Run("machine", "", dict, 0), {"facts": ["1 core of an abacus"]})
    with pytest.raises(SystemExit, match="was measured on 1 core of an abacus"):
        main(command)


def test_a_baseline_must_be_a_commit_and_is_not_published(command):
    needs.git_checkout()
    with pytest.raises(SystemExit, match="nonesuch is no commit"):
        main([*command, "--baseline=nonesuch"])
    with pytest.raises(SystemExit, match="its rows are not published"):
        main([*command, "--baseline=nonesuch", f"--results={RESULTS}"])


@pytest.mark.slow
def test_a_baseline_runs_beside_ours(command, capsys):
    needs.git_checkout()
    main([*command, "--suite=search/tenth", "--baseline=HEAD"])
    printed = capsys.readouterr().out
    assert "| tsptw | 1 s | 1 | 0.00% | 0.00% | 1.0000 | 0, 1, 0 |" in printed
    assert "0 of 4 runs failed" in printed
