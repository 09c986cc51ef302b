"""Time and memory as problems grow, each in a new process."""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Data
from benchmarks.problems.planted import plant
from benchmarks.reporting.tables import NOTHING, duration, table
from benchmarks.servers.memory import peak_megabytes
from benchmarks.solvers.tourwright import solve_request

SIZES = [200, 500, 1000, 2000]
LARGEST = "2,500 orders, 500 vehicles"


def runs(data: Data) -> Iterator[Run]:
    def run(name: str, make: Callable[[], Json], seconds: float) -> Run:
        return Run("scale", name, partial(_measure, make, seconds), seconds, fresh=True)

    for width in (200, 2000):
        for orders in SIZES:
            name = f"{orders:,} orders, width {width:,}"
            yield run(name, partial(plant, orders, width), 5)
    for case in data.cases("planted/tight-n????-*"):
        yield run(case.name, case.request, 5)
    yield run(LARGEST, partial(plant, 2500, 200, vehicles=500), 10)


def _measure(make: Callable[[], Json], seconds: float) -> Json:
    solved = solve_request(make(), time_limit=seconds)
    memory = {"megabytes": peak_megabytes(os.getpid())}
    return solved.figures() | memory | {"first_valid": solved.first_valid, "limit": seconds}


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [
            row["file"],
            duration(row.get("limit")),
            duration(row.get("first_valid")),
            duration(row["wall"]) if row.get("proved") else NOTHING,
            f"{row['megabytes']} MB" if "megabytes" in row else NOTHING,
        ]
        for row in results.of("scale")
    ]
    return {"scale": table(["Problem", "Limit", "First valid plan", "Proof", "Peak memory"], rows)}
