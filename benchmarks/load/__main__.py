"""Measure the service under load, and write the figures into the docs."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from app.solver import warm_up
from benchmarks.load import latency, throughput
from benchmarks.load.deployment import WORKERS, Deployment
from benchmarks.reporting.page import PAGE, fill_places
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.postgres import Postgres, program_folders

METHOD = f"""\
`python -m benchmarks.load` runs the service with {WORKERS} workers on loopback. On SQLite that is
one process; on PostgreSQL it is an API that runs no jobs, and a process for each worker. The
clients and the database share the machine. *Busy* means that every worker is searching. The many
jobs have 10 orders each and come from {throughput.CLIENTS} clients, each of which waits for
its job's end before it sends the next. The kills are SIGKILLs at random moments: one of a solver
process for every {throughput.JOBS_PER_SOLVER_KILL} jobs, and one of a worker for
every {throughput.JOBS_PER_WORKER_KILL}. On SQLite the worker is the whole service."""


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.load", description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--page", type=Path, default=PAGE)
    given = parser.parse_args(arguments)
    folders = [None, *program_folders()]
    pg_ctl = next(filter(None, (shutil.which("pg_ctl", path=path) for path in folders)), None)
    if pg_ctl is None:
        sys.exit("PostgreSQL's pg_ctl is not installed.")

    warm_up()  # so that no start has to compile
    with tempfile.TemporaryDirectory() as folder:
        embedded = measure(f"sqlite:///{folder}/jobs.sqlite", given.jobs)
    with Postgres(Path(pg_ctl)) as postgres:
        shared = measure(postgres.create_database(), given.jobs)

    figures = table(["", "SQLite", "PostgreSQL"], [(n, embedded[n], shared[n]) for n in embedded])
    print(figures)
    fill_places(given.page, {"load": f"{METHOD}\n\n{figures}"})


def measure(database_url: str, jobs: int) -> dict[str, str]:
    with Deployment(database_url) as deployment:
        return (
            {"From a start to ready, once compiled": duration(deployment.start_time)}
            | latency.when_idle(deployment.api)
            | latency.when_busy(deployment.api)
            | throughput.undisturbed(deployment, jobs)
            | throughput.with_kills(deployment, jobs)
        )


if __name__ == "__main__":
    main()
