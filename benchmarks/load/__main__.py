"""Measure the service under load, and write the figures into the docs."""

import argparse
import math
import shutil
import sys
import tempfile
import time
import uuid
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from app.solver import warm_up
from benchmarks.load import latency, refusals, shares, streams, throughput
from benchmarks.load.bad_bodies import LARGEST
from benchmarks.load.deployment import WORKERS, Deployment
from benchmarks.reporting.page import PAGE, fill_places
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.postgres import Postgres, program_folders

METHOD = f"""\
`.venv/bin/python -m benchmarks.load` runs the service with {WORKERS} workers on loopback. On
SQLite that is one process; on PostgreSQL it is an API that runs no jobs, and a process for each
worker. The clients, the webhooks' receiver and the database share the machine.

- *Busy* means that every worker is searching. The streams follow a search of 200 orders.
- The many jobs have 10 orders each and come from {throughput.CLIENTS} clients, each of which waits
  for its job's end before it sends the next. The time to a webhook is measured under load.
- The kills are SIGKILLs at random moments: one of a solver process for
  every {throughput.JOBS_PER_SOLVER_KILL} jobs, and one of a worker for
  every {throughput.JOBS_PER_WORKER_KILL}. On SQLite the worker is the whole service.
- The bad bodies, of up to {LARGEST // 2**20} MiB, are in `benchmarks/load/bad_bodies.py`. The
  routes take turns with them, and the time includes the upload."""

Figures = dict[str, str]

# In the sequence in which one deployment goes through them.
PARTS: dict[str, Callable[[Deployment, int], Figures]] = {
    "latency": lambda deployment, _: (
        {"From a start to ready, once compiled": duration(deployment.start_time)}
        | latency.when_idle(deployment.api)
        | latency.when_busy(deployment.api)
    ),
    "throughput": throughput.undisturbed,
    "webhooks": lambda deployment, jobs: throughput.with_webhooks(deployment, math.ceil(jobs / 5)),
    "streams": lambda deployment, jobs: streams.in_a_crowd(deployment.api, jobs),
    "kills": throughput.with_kills,
    "shares": shares.behind_a_backlog,
}


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.load", description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000, help="and as many streams")
    parser.add_argument("--page", type=Path, default=PAGE)
    parser.add_argument(
        "--only", nargs="+", choices=[*PARTS, "bodies"], help="print these, and leave the page"
    )
    given = parser.parse_args(arguments)
    folders = [None, *program_folders()]
    pg_ctl = next(filter(None, (shutil.which("pg_ctl", path=path) for path in folders)), None)
    if pg_ctl is None:
        sys.exit("PostgreSQL's pg_ctl is not installed.")

    warm_up()  # so that no start has to compile
    with tempfile.TemporaryDirectory() as folder, Postgres(Path(pg_ctl)) as postgres:

        def deployments() -> list[Deployment]:
            urls = [f"sqlite:///{folder}/{uuid.uuid4()}.sqlite", postgres.create_database()]
            return list(map(Deployment, urls))

        wanted = given.only or [*PARTS, "bodies"]
        embedded, shared = (_measure(each, wanted, given.jobs) for each in deployments())
        if "bodies" in wanted:
            with ExitStack() as stack:
                both = [stack.enter_context(each) for each in deployments()]
                on_sqlite, on_postgresql = refusals.measure(both, LARGEST)
            embedded, shared = embedded | on_sqlite, shared | on_postgresql

    figures = table(["", "SQLite", "PostgreSQL"], [(n, embedded[n], shared[n]) for n in embedded])
    print(figures)
    if not given.only:
        fill_places(given.page, {"load": f"{METHOD}\n\n{figures}"})


def _measure(deployment: Deployment, wanted: Sequence[str], jobs: int) -> Figures:
    figures: Figures = {}
    if names := [name for name in PARTS if name in wanted]:
        with deployment:
            for name in names:
                began = time.perf_counter()
                figures |= PARTS[name](deployment, jobs)
                print(f"{name}: measured in {duration(time.perf_counter() - began)}", flush=True)
    return figures


if __name__ == "__main__":
    main()
