"""NRPA alone: how surely it reaches the optimum, how fast it rolls out, and how to nest it."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.checker.rules import Rules
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import PRECISION, Case, Data
from benchmarks.reporting.plots import Lines, plot
from benchmarks.reporting.tables import NOT_MEASURED, at_best, median_and_longest, table
from benchmarks.solvers.literal_rollout import rollouts_per_second
from benchmarks.solvers.peers.whole_numbers import to_whole_numbers
from benchmarks.solvers.tourwright import solve_request

SEEDS = range(10)
SECONDS = 3
RATE_SECONDS = 1
RATES = {"literal": "Algorithm 2", "one_thread": "One thread", "two_threads": "Two threads"}
NESTED_FILES = ["planted/tight-n60-w400*", "planted/tight-n100-w400*"]
LEVELS = [1, 2, 3, 4, 8]
ITERATIONS = [2, 4, 16, 64, 256]
MOST_ROLLOUTS = 10_000
PAPER = {"variant": "paper"}


def runs(data: Data) -> Iterator[Run]:
    for case in data.cases("planted/tight-n??-*") + data.cases("planted/tight-n???-*"):
        # Most seeds end early, and the cap still leaves all of them their whole time.
        yield Run("nrpa/optimum", case.name, partial(_reach_optimum, case), 2 * SECONDS)
    for pattern, level in product(NESTED_FILES, LEVELS):
        for case in data.cases(pattern):
            yield Run("nrpa/levels", case.name, partial(_nest, case, level), 5, setting=level)
    for case in data.cases("planted/tight-n200-*"):
        seconds = RATE_SECONDS * len(RATES)
        yield Run("nrpa/rollouts", case.name, partial(_rollout_rates, case), seconds, alone=True)


def _reach_optimum(case: Case) -> Json:
    solve = partial(solve_request, case.request(), case.best + PRECISION)
    tries = [
        solve(algorithm="nrpa", time_limit=SECONDS, seed=seed).figures() | {"best": case.best}
        for seed in SEEDS
    ]
    return {"walls": [round(figures["wall"], 3) for figures in tries if at_best(figures)]}


def _rollout_rates(case: Case) -> Json:
    request = case.request()
    solve = partial(solve_request, request, algorithm="nrpa", nrpa=PAPER, time_limit=RATE_SECONDS)

    def rate(threads: int) -> int:
        solved = solve(threads=threads)
        return int(solved.solution["search"]["rollouts"] / solved.solution["search"]["elapsed"])

    literal = rollouts_per_second(to_whole_numbers(Rules(request)), RATE_SECONDS)
    return {"literal": round(literal), "one_thread": rate(1), "two_threads": rate(2)}


def _nest(case: Case, level: int) -> Json:
    """Each figure is a list with an entry for each count of iterations."""
    solve = partial(solve_request, case.request(), algorithm="nrpa", max_iterations=MOST_ROLLOUTS)
    violations, milliseconds = [], []
    for iterations in ITERATIONS:
        nrpa = PAPER | {"level": level, "iterations": iterations}
        solutions = [solve(nrpa=nrpa, seed=seed).solution for seed in SEEDS]
        violations.append(fmean(solution["violations"]["total"] for solution in solutions))
        elapsed = fmean(solution["search"]["elapsed"] for solution in solutions)
        milliseconds.append(round(1000 * elapsed, 1))
    return {"violations": violations, "milliseconds": milliseconds}


def _plot_levels(results: Results, images: Path, figure: str) -> str:
    panels: dict[str, Lines] = {
        file: {
            f"Level {row['setting']}": dict(zip(ITERATIONS, row.get(figure, []), strict=False))
            for row in sorted(rows, key=lambda row: row["setting"])
        }
        for file, rows in sorted(group(results.of("nrpa/levels"), "file").items(), reverse=True)
    }
    return plot(images / f"levels-{figure}.png", panels, "Iterations", f"Mean {figure}", ITERATIONS)


def report(results: Results, images: Path) -> dict[str, str]:
    rates = [
        [row["file"], *(f"{row[rate]:,}" for rate in RATES)]
        for row in results.of("nrpa/rollouts")
        if "error" not in row
    ]
    optima = results.of("nrpa/optimum")
    walls = [wall for row in optima for wall in row.get("walls", [])]
    reached = (
        f"On planted/tight to 200 orders, {len(walls)} of {len(optima) * len(SEEDS)} runs reach "
        f"the optimum within {SECONDS} s. Median (longest) time: {median_and_longest(walls)}."
    )
    return {
        "nrpa-optimum": reached if optima else NOT_MEASURED,
        "rollouts": table(["File", *RATES.values()], rates),
        "levels": _plot_levels(results, images, "violations"),
        "level-times": _plot_levels(results, images, "milliseconds"),
    }
