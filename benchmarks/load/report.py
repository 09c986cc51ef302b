"""The figures under load, as the docs show them."""

from pathlib import Path

from benchmarks.harness.runs import Results
from benchmarks.load import throughput
from benchmarks.load.bad_bodies import LARGEST
from benchmarks.load.deployment import WORKERS
from benchmarks.reporting.tables import NOT_MEASURED, stored_table

SUBJECT = "load"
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


def report(results: Results, images: Path) -> dict[str, str]:
    rows = results.of(SUBJECT)
    return {SUBJECT: f"{METHOD}\n\n{stored_table(rows)}" if rows else NOT_MEASURED}
