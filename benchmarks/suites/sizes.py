"""Time by stage and memory as a day grows, each size on a new service."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.checker.audit import plan_of
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.load.sampling import sampling
from benchmarks.problems.courier_days import delivery_day
from benchmarks.problems.datasets import Data
from benchmarks.reporting.tables import NOTHING, duration, percent, table
from benchmarks.servers.memory import megabytes_in_all
from benchmarks.servers.service import Service
from benchmarks.solvers.jobs import WatchedJob
from benchmarks.solvers.tourwright import Solved, is_complete, serving

SUBJECT = "sizes"
SIZES = (2000, 10_000, 20_000)
SECONDS = 10
REPEATED_ITERATIONS = 2000
STOPS_A_SECOND = 1000  # what the three short jobs and the checker get through, roughly
START_SECONDS = 5


def runs(data: Data) -> Iterator[Run]:
    for stops in SIZES:
        seconds = START_SECONDS + SECONDS + stops / STOPS_A_SECOND
        measure = partial(measure_day, stops, SECONDS)
        yield Run(SUBJECT, "", measure, seconds, setting=stops, alone=True)


def measure_day(stops: int, seconds: float) -> Json:
    request = delivery_day(stops)
    with serving() as service:
        with sampling(partial(megabytes_in_all, service.process.pid)) as memory:
            figures, solved = _stages(service, request, seconds)
        figures |= {"idle": memory[0], "peak": max(memory)}

        job = WatchedJob(service, request, time_limit=10 * seconds)
        next(job.solutions())
        figures["cancel"] = job.cancel()

        first, second = (
            plan_of(WatchedJob(service, request, max_iterations=REPEATED_ITERATIONS).result()[1])
            for _ in range(2)
        )
    return figures | solved.figures() | {"repeats": first == second}


def _stages(service: Service, request: Json, seconds: float) -> tuple[Json, Solved]:
    job = WatchedJob(service, request, time_limit=seconds)
    figures: Json = {"vehicles": len(request["vehicles"]), "accepted": job.accepted}
    for wall, solution in job.solutions():
        if is_complete(solution) and "first_valid" not in figures:
            figures["first_valid"], figures["first_cost"] = wall, solution["cost"]
            figures["first_found"] = solution["search"]["elapsed"]
    began = time.perf_counter()
    service.client.get(f"/v1/jobs/{job.id}").raise_for_status()
    figures |= {"fetch": time.perf_counter() - began, "search": solution["search"]["elapsed"]}
    return figures, Solved(request, solution, wall)


def report(results: Results, images: Path) -> dict[str, str]:
    rows = sorted(results.of(SUBJECT), key=lambda row: row["setting"])
    lines = [
        [label, *("failed" if "error" in row else describe(row) for row in rows)]
        for label, describe in (_FIGURES.items() if rows else ())
    ]
    return {SUBJECT: table(["Stops", *(f"{row['setting']:,}" for row in rows)], lines)}


def _time(name: str) -> Callable[[Json], str]:
    return lambda row: duration(row.get(name))


def _gain(row: Json) -> str:
    return percent(100 * (1 - row["cost"] / row["first_cost"])) if row["valid"] else NOTHING


_FIGURES: dict[str, Callable[[Json], str]] = {
    "Vehicles": lambda row: f"{row['vehicles']:,}",
    "The job is read, checked and stored, after": _time("accepted"),
    "The first valid plan is found, by its `search.elapsed`": _time("first_found"),
    "The client has that plan, after": _time("first_valid"),
    "The search ends, by its `search.elapsed`": _time("search"),
    "The client has the last plan, after": _time("wall"),
    "That plan is cheaper than the first by": _gain,
    "Fetching the job takes": _time("fetch"),
    "Cancelling a job and reading its end takes": _time("cancel"),
    "Memory of the whole service: idle, and at its peak": (
        lambda row: f"{row['idle']:,} MB, {row['peak']:,} MB"
    ),
    "A `seed` with `max_iterations` repeats": lambda row: "yes" if row["repeats"] else "no",
}
