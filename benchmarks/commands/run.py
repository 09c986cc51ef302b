"""Measures what a results file lacks."""

import argparse
import json
import sys
import time
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.checker.travel import Json
from benchmarks.commands.report import write_report
from benchmarks.harness.runner import carry_out, estimate_seconds
from benchmarks.harness.runs import RESULTS, Results, Run
from benchmarks.problems.datasets import Data
from benchmarks.reporting.page import DOCS
from benchmarks.reporting.tables import NOT_MEASURED
from benchmarks.solvers import BASELINE, VERSIONS, baseline
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.tourwright import warm_up
from benchmarks.suites import comparison, machine
from benchmarks.suites.catalogue import REPORTS, SUITES


def run_benchmarks(given: argparse.Namespace) -> None:
    deadline = time.monotonic() + 60 * given.minutes
    results, is_published = Results(given.results), given.results.resolve() == RESULTS
    suites = _select(given, results)
    if given.list:
        _list(suites, given.jobs)
        return
    runs = [run for of_suite in suites.values() for run in of_suite]
    commit = _baseline_commit(given.baseline, is_published)
    _check(runs, results, given)
    results.discard(runs)

    with baseline.exported(commit) if commit else nullcontext():
        done = _measure(runs, given.jobs, results, deadline)
    if is_published:
        write_report(results, DOCS)
    else:
        _print_tables(results)
    if commit:
        print(comparison.against_baseline(results), end="\n\n")
    print(f"{sum('error' in figures for figures in done)} of {len(done)} runs failed.")
    if left := len(runs) - len(done):
        print(f"{left} runs are left. To resume, repeat the command without --again.")


def _select(given: argparse.Namespace, results: Results) -> dict[str, list[Run]]:
    """A run that several suites have goes to the first of them."""
    if not given.data.is_dir():
        sys.exit(f"{given.data} is not a folder.")
    data = Data(given.data, given.every, given.everything)
    solvers = {*given.solver, *([BASELINE] if given.baseline else [])}
    names = _under(given.suite, SUITES, "suite")
    suites = {name: list(runs(data)) for name, runs in SUITES.items() if name in names}
    subjects = _under(given.set, {run.subject for runs in suites.values() for run in runs}, "set")
    seen = set()

    def is_due(run: Run) -> bool:
        is_first = run.key not in seen
        seen.add(run.key)
        # A baseline's rows may be those of another commit.
        is_lacking = given.again or run.solver == BASELINE or run not in results
        return is_first and is_lacking and run.solver in solvers and run.subject in subjects

    return {name: list(filter(is_due, runs)) for name, runs in suites.items()}


def _under(folders: list[str], names: Iterable[str], kind: str) -> set[str]:
    """The names that are these, or lie under them as li-lim/200 does under li-lim."""
    chosen = set() if folders else set(names)
    for folder in folders:
        if not (found := {name for name in names if f"{name}/".startswith(f"{folder}/")}):
            sys.exit(f"There is no {kind} {folder}. There are: {', '.join(sorted(names))}.")
        chosen |= found
    return chosen


def _list(suites: dict[str, list[Run]], jobs: int) -> None:
    print(f"{'Suite':28}{'Runs':>6}{'Minutes':>9}{'In all':>8}")
    total = 0.0
    for name, runs in suites.items():
        minutes = estimate_seconds(runs, jobs) / 60
        total += minutes
        print(f"{name:28}{len(runs):6}{minutes:9.1f}{total:8.1f}")


def _measure(runs: list[Run], jobs: int, results: Results, deadline: float) -> list[Json]:
    done = []

    def record(run: Run, figures: Json) -> None:
        results.add(run, figures)
        done.append(figures)
        print(f"{len(done)}/{len(runs)}", *run.key, json.dumps(figures)[:160], flush=True)

    with suppress(KeyboardInterrupt):  # what has been measured is still reported
        for solver in VERSIONS.keys() & {run.solver for run in runs}:
            warm_up(solver)  # so that no worker spends time or memory on compiling
        carry_out(runs, jobs, record, deadline)
    return done


def _print_tables(results: Results) -> None:
    with TemporaryDirectory() as images:
        for report in REPORTS:
            for place, markdown in report(results, Path(images)).items():
                if markdown != NOT_MEASURED and not markdown.startswith("!["):
                    print(f"\n{place}:\n{markdown}\n")


def _baseline_commit(revision: str | None, is_published: bool) -> str | None:
    if revision is None:
        return None
    if is_published:
        sys.exit("--baseline: its rows are not published. Name another file in --results.")
    if (commit := baseline.find_commit(revision)) is None:
        sys.exit(f"--baseline: {revision} is no commit of this repository.")
    return commit


def _check(runs: list[Run], results: Results, given: argparse.Namespace) -> None:
    if lacking := [peer for peer in PEERS.keys() & {r.solver for r in runs} if not find_spec(peer)]:
        sys.exit(f"Not installed: {', '.join(lacking)}. Run: make peers")
    facts = machine.recorded_facts(results)
    if runs and facts and facts[0] != machine.processor() and not given.again:
        sys.exit(
            f"{given.results} was measured on {facts[0]}, so its rows do not compare with this "
            "machine's. Delete it, or name another file in --results."
        )
