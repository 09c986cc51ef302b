"""`POST /vroom` against VROOM itself, on random requests."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Data
from benchmarks.reporting.tables import stored_table

SUBJECT = "vroom"
REQUESTS = 200
SECONDS_A_REQUEST = 0.5  # of both solvers, roughly


def runs(data: Data) -> Iterator[Run]:
    yield Run(SUBJECT, "", _measure, SECONDS_A_REQUEST * REQUESTS, "vroom", alone=True)


def _measure() -> Json:
    from benchmarks.vroom.matches import play_all, summary  # needs the peer

    return {"table": summary(play_all(range(REQUESTS)))}


def report(results: Results, images: Path) -> dict[str, str]:
    return {SUBJECT: stored_table(results.of(SUBJECT))}
