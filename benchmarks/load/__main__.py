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
from benchmarks.commands.report import write_report
from benchmarks.harness.runs import RESULTS, Results, Run
from benchmarks.load import latency, refusals, shares, streams, throughput
from benchmarks.load.bad_bodies import LARGEST
from benchmarks.load.deployment import Deployment
from benchmarks.load.report import SUBJECT
from benchmarks.reporting.page import DOCS
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.postgres import Postgres, program_folders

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
    parser.add_argument(
        "--only", nargs="+", choices=[*PARTS, "bodies"], help="print these, and publish nothing"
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

    header, lines = ["", "SQLite", "PostgreSQL"], [[n, embedded[n], shared[n]] for n in embedded]
    print(table(header, lines))
    if not given.only:
        results, run = Results(RESULTS), Run(SUBJECT, "", dict, 0)
        results.discard([run])
        results.add(run, {"table": [header, *lines]})
        write_report(results, DOCS)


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
