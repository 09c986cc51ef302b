"""Measure Tourwright and its peers, and write the results into the docs."""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from benchmarks.checker.travel import Json
from benchmarks.commands.plant import write_planted_set
from benchmarks.commands.report import SUITES, write_report
from benchmarks.harness.runner import carry_out
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Data
from benchmarks.reporting.page import PAGE
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.scored import SOLVERS
from benchmarks.solvers.tourwright import warm_up
from benchmarks.suites.summary import target_table

RESULTS = Path(__file__).with_name("results.jsonl")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(required=True)
    results = argparse.ArgumentParser(add_help=False)
    results.add_argument("--results", type=Path, default=RESULTS, metavar="FILE")

    run = commands.add_parser("run", parents=[results], help="measure what the results lack")
    run.add_argument("data", type=Path, help="the folder with the benchmark sets")
    run.add_argument("--suite", nargs="+", default=[], help="such as li-lim or li-lim/200")
    run.add_argument("--solver", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    run.add_argument("--every", type=_count, default=1, metavar="K", help="take every K-th file")
    run.add_argument("--everything", action="store_true", help="whole sets instead of samples")
    run.add_argument("--again", action="store_true", help="discard their results first")
    run.add_argument("--jobs", type=_count, default=2, help="runs side by side, a core each")
    run.add_argument("--list", action="store_true", help="only list the suites that would run")
    run.set_defaults(command=_run)

    report = commands.add_parser("report", parents=[results], help="write the tables and plots")
    report.add_argument("--page", type=Path, default=PAGE)
    report.set_defaults(command=lambda given: write_report(Results(given.results), given.page))

    plant = commands.add_parser("plant", help="generate the planted set")
    plant.add_argument("data", type=Path, help="the folder in which to make planted/")
    plant.add_argument("--seed", type=int, default=0)
    plant.add_argument("--seconds", type=_count, default=10, help="to find each reference cost")
    plant.set_defaults(command=_plant)

    given = parser.parse_args(arguments)
    given.command(given)


def _count(text: str) -> int:
    if not text.isdigit() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def _plant(given: argparse.Namespace) -> None:
    folder = given.data / "planted"
    if folder.exists():
        sys.exit(f"{folder} exists already.")
    write_planted_set(folder, given.seed, given.seconds)


def _run(given: argparse.Namespace) -> None:
    results = Results(given.results)
    runs = [run for run in _select(given) if given.again or run not in results]
    if given.list:
        for suite, count in Counter(run.suite for run in runs).items():
            seconds = sum(run.seconds for run in runs if run.suite == suite)
            print(f"{suite:40} {count:5} runs, limits of {seconds:6.0f} s")
        return
    if lacking := [peer for peer in PEERS.keys() & {r.solver for r in runs} if not find_spec(peer)]:
        sys.exit(f"Not installed: {', '.join(lacking)}. Run: pip install '.[peers]'")

    results.discard(runs)
    done = []

    def record(run: Run, figures: Json) -> None:
        results.add(run, figures)
        done.append(figures)
        print(f"{len(done)}/{len(runs)}", *run.key, json.dumps(figures)[:160], flush=True)

    warm_up()  # so that no worker spends time or memory on compiling
    carry_out(runs, given.jobs, record)
    if given.results == RESULTS:
        write_report(results, PAGE)
    print(target_table(results))
    print(f"{sum('error' in figures for figures in done)} of {len(done)} runs failed.")


def _select(given: argparse.Namespace) -> list[Run]:
    if not given.data.is_dir():
        sys.exit(f"{given.data} is not a folder.")
    data = Data(given.data, given.every, given.everything)
    runs = [run for suite in SUITES for run in suite.runs(data) if run.solver in given.solver]
    chosen = {
        name: {run.key for run in runs if f"{run.suite}/".startswith(f"{name}/")}
        for name in given.suite
    }
    if unknown := [name for name, keys in chosen.items() if not keys]:
        sys.exit(f"No runs for the suite {unknown[0]}. Use --list to see the suites.")
    return [run for run in runs if not chosen or any(run.key in keys for keys in chosen.values())]


if __name__ == "__main__":
    main()
