"""Time and memory as problems grow, each in a new process."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Data
from benchmarks.problems.planted import plant
from benchmarks.reporting.tables import NOTHING, duration, table
from benchmarks.servers.memory import peak_megabytes
from benchmarks.solvers import OURS, VERSIONS, calls
from benchmarks.solvers.tourwright import solve_request, version_of

SIZES = [200, 500, 1000, 2000]
WIDTHS = [200, 2000]
LARGEST = "2,500 orders, 500 vehicles"
BASELINE_SIZE = 2000  # it runs on the largest problems alone


def runs(data: Data) -> Iterator[Run]:
    def run(name: str, make: Callable[[], Json], seconds: float, solver: str = OURS) -> Run:
        measure = partial(_measure, make, seconds, solver)
        return Run("scale", name, measure, seconds, solver, fresh=True)

    for width, orders, solver in product(WIDTHS, SIZES, VERSIONS):
        if solver == OURS or orders == BASELINE_SIZE:
            name = f"{orders:,} orders, width {width:,}"
            yield run(name, partial(plant, orders, width), 5, solver)
    for case in data.cases("planted/tight-n????-*"):
        yield run(case.name, case.request, 5)
    for solver in VERSIONS:
        yield run(LARGEST, partial(plant, 2500, 200, vehicles=500), 10, solver)


def _measure(make: Callable[[], Json], seconds: float, solver: str) -> Json:
    solved = solve_request(make(), solver=solver, time_limit=seconds)
    memory = {"megabytes": peak_megabytes(version_of(calls.process_id, solver)())}
    return solved.figures() | memory | {"first_valid": solved.first_valid, "limit": seconds}


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [
            file if row["solver"] == OURS else "The same, baseline",
            duration(row.get("limit")),
            duration(row.get("first_valid")),
            duration(row["wall"]) if row.get("proved") else NOTHING,
            f"{row['megabytes']} MB" if "megabytes" in row else NOTHING,
        ]
        for file, of_file in group(results.of("scale"), "file").items()
        for row in sorted(of_file, key=lambda row: row["solver"] != OURS)
    ]
    return {"scale": table(["Problem", "Limit", "First valid plan", "Proof", "Peak memory"], rows)}
