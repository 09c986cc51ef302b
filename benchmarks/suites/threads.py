"""Tours from two threads against those from one, in the same time."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Case, Data
from benchmarks.reporting.tables import gap_and_failures, table
from benchmarks.solvers.tourwright import solve_request

SETS = ["pdtsp/RBO00", "li-lim/400"]
FILES = 12
SEEDS = (1, 2, 3)  # one vehicle more on one run would outweigh what a thread gains
SECONDS = 0.5
THREADS = (1, 2)


def runs(data: Data) -> Iterator[Run]:
    for count, name in product(THREADS, SETS):
        for case in data.sample(data.cases(f"{name}/*"), FILES):
            measure, seconds = partial(_measure, case, count), SECONDS * len(SEEDS)
            yield Run(
                f"threads/{name}", case.name, measure, seconds, setting=count, alone=count > 1
            )


def _measure(case: Case, threads: int) -> Json:
    solve = partial(solve_request, case.request(), time_limit=SECONDS, threads=threads)
    tries = [solve(seed=seed).figures() for seed in SEEDS]
    cost, is_valid = fmean(one["cost"] for one in tries), all(one["valid"] for one in tries)
    return {"valid": is_valid, "cost": cost, "best": case.best}


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [
            name,
            len(by_count.get(1, [])),
            *(gap_and_failures(by_count.get(count, [])) for count in THREADS),
        ]
        for name in SETS
        if (by_count := group(results.of(f"threads/{name}"), "setting"))
    ]
    return {"threads": table(["Set", "Files", "One thread", "Two threads"], rows)}
