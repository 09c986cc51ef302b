"""How soon a real service is ready."""

import json
import os
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Data
from benchmarks.reporting.tables import Figure, duration, figure_table
from benchmarks.servers.service import ROOT, Service
from benchmarks.solvers.tourwright import serving

REPEATS = 3
EXAMPLES = ["courier-day", "fleet-day", "overbooked-day", "priced-day", "cargo-bike-day"]
EXAMPLE_SECONDS = 0.1


def runs(data: Data) -> Iterator[Run]:
    yield Run("starts/later", "", _later_start, 4 * REPEATS, alone=True)
    yield Run("starts/first", "", _first_start, 90, alone=True)


def _start() -> float:
    began = time.perf_counter()
    with serving():
        return time.perf_counter() - began


def _later_start() -> Json:
    return {"wall": median(_start() for _ in range(REPEATS))}


def _first_start() -> Json:
    with TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        began = time.perf_counter()
        with serving() as service:
            wall = time.perf_counter() - began
            return {"wall": wall, "slowest_answer": max(_answer_examples(service))}


def _answer_examples(service: Service) -> Iterator[float]:
    """Seconds. A kernel that the start had left uncompiled would take many."""
    for name, algorithm in product(EXAMPLES, ("auto", "nrpa")):
        request = json.loads((ROOT / f"examples/{name}.json").read_bytes())
        request["options"] = {"seed": 1, "time_limit": EXAMPLE_SECONDS, "algorithm": algorithm}
        answer = service.client.post("/v1/solve", json=request).raise_for_status()
        yield answer.elapsed.total_seconds()


def report(results: Results, images: Path) -> dict[str, str]:
    return {"starts": figure_table(results, _FIGURES)}


_FIGURES: list[Figure] = [
    ("The first start, on two cores", "starts/first", lambda row: duration(row["wall"])),
    (
        f"After it, the slowest answer to the examples at a limit of {EXAMPLE_SECONDS} s",
        "starts/first",
        lambda row: duration(row["slowest_answer"]),
    ),
    (f"A later start, median of {REPEATS}", "starts/later", lambda row: duration(row["wall"])),
]
