"""A real service: how soon it is ready and streams a first tour, and its solvers' memory."""

import json
import os
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Case, Data
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.memory import peak_megabytes
from benchmarks.servers.service import Service
from benchmarks.solvers.tourwright import JSON_HEADERS, serving

REPEATS = 3
SECONDS = 2


def runs(data: Data) -> Iterator[Run]:
    yield Run("starts/first", "", _first_start, 90)
    yield Run("starts/later", "", _later_start, 5 * REPEATS, alone=True)
    if cases := data.cases("planted/*-n200-*"):
        yield Run("starts/stream", "", partial(_stream, cases), SECONDS * len(cases), alone=True)


def _start() -> Json:
    began = time.perf_counter()
    with serving() as service:
        wall = time.perf_counter() - began
        return {"wall": wall, "says_compiling": "compiling" in "".join(service.log).lower()}


def _first_start() -> Json:
    with TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        return _start()


def _later_start() -> Json:
    return {"wall": median(_start()["wall"] for _ in range(REPEATS))}


def _stream(cases: list[Case]) -> Json:
    with serving() as service:
        delays = {
            case.name: median(_first_tour(service, case) for _ in range(REPEATS)) for case in cases
        }
        for case in cases:
            request = case.request() | {"options": {"seed": 1, "time_limit": SECONDS}}
            service.client.post("/v1/solve", json=request).raise_for_status()
        megabytes = max(peak_megabytes(solver.pid) for solver in service.solvers())
    return {"first_tours": delays, "megabytes": megabytes}


def _first_tour(service: Service, case: Case) -> float:
    """From sending the job to receiving a solution from its stream."""
    body = json.dumps(case.request())
    began = time.perf_counter()
    job = service.client.post("/v1/jobs", content=body, headers=JSON_HEADERS).json()["id"]
    with service.events(job) as events:
        next(event for event in events if event.name in ("solution", "done"))
        seconds = time.perf_counter() - began
    service.client.post(f"/v1/jobs/{job}/cancel")
    service.job(job, wait=10)
    return seconds


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [file, duration(seconds)]
        for row in results.of("starts/stream")
        for file, seconds in row.get("first_tours", {}).items()
    ]
    return {"first-tour": table(["File", "First tour streamed"], rows)}
