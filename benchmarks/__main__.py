"""Measure Tourwright and its peers, and write the results into the docs."""

import argparse
import sys
from collections.abc import Sequence
from math import inf
from pathlib import Path

from benchmarks.commands.plant import write_planted_set
from benchmarks.commands.report import write_report
from benchmarks.commands.run import run_benchmarks
from benchmarks.harness.runs import RESULTS, Results
from benchmarks.reporting.page import DOCS
from benchmarks.solvers import OURS
from benchmarks.solvers.peers import PEERS


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    commands = parser.add_subparsers(required=True)
    results = argparse.ArgumentParser(add_help=False)
    results.add_argument("--results", type=Path, default=RESULTS, metavar="FILE")

    run = commands.add_parser("run", parents=[results], help="measure what the results lack")
    run.add_argument("data", type=Path, help="the folder with the benchmark sets")
    run.add_argument("--suite", nargs="+", default=[], help="such as search or search/threads")
    run.add_argument("--set", nargs="+", default=[], help="such as li-lim or li-lim/200")
    run.add_argument("--solver", nargs="+", choices=[OURS, *PEERS], default=[OURS, *PEERS])
    run.add_argument("--baseline", metavar="REV", help="a commit whose solver runs beside ours")
    run.add_argument("--every", type=_count, default=1, metavar="K", help="take every K-th file")
    run.add_argument("--everything", action="store_true", help="whole sets instead of samples")
    run.add_argument("--again", action="store_true", help="discard their results first")
    run.add_argument("--jobs", type=_count, default=2, help="runs side by side, a core each")
    run.add_argument("--list", action="store_true", help="only list the suites and their minutes")
    run.add_argument("--minutes", type=_count, default=inf, help="start no run that ends later")
    run.set_defaults(command=run_benchmarks)

    report = commands.add_parser("report", parents=[results], help="write the tables and plots")
    report.add_argument("--docs", type=Path, default=DOCS, metavar="FOLDER")
    report.set_defaults(command=lambda given: write_report(Results(given.results), given.docs))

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


if __name__ == "__main__":
    main()
