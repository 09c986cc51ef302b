"""A run is one measurement. Its figures become one line of a results file."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.checker.travel import Json
from benchmarks.solvers import OURS

RESULTS = Path(__file__).resolve().parents[1] / "results.jsonl"
KEY_FIELDS = ("subject", "file", "solver", "setting", "seed")


@dataclass(frozen=True)
class Run:
    subject: str  # a set of files, or what else is measured
    file: str
    measure: Callable[[], Json]  # picklable, because a worker process calls it
    seconds: float  # what it takes if it uses all of its time
    solver: str = OURS
    setting: str | float = ""
    seed: int = 1
    alone: bool = False  # needs every core

    @property
    def key(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field) for field in KEY_FIELDS)

    @property
    def cap(self) -> float:
        """When the run is killed. Allows for reading the problem and for checking the plan."""
        return 2 * self.seconds + 20


class Results:
    """A file of JSON lines, each written as soon as it is measured."""

    def __init__(self, path: Path) -> None:
        self._path = path
        lines = path.read_text().splitlines() if path.exists() else ()
        rows = map(json.loads, lines)
        self._rows = {tuple(row[field] for field in KEY_FIELDS): row for row in rows}

    def __contains__(self, run: Run) -> bool:
        return run.key in self._rows

    def add(self, run: Run, figures: Json) -> None:
        row = dict(zip(KEY_FIELDS, run.key, strict=True))
        row |= {name: round(v, 4) if isinstance(v, float) else v for name, v in figures.items()}
        self._rows[run.key] = row
        with self._path.open("a") as file:
            print(json.dumps(row), file=file)

    def discard(self, runs: Iterable[Run]) -> None:
        if [run for run in runs if self._rows.pop(run.key, None)]:
            self._path.write_text("".join(f"{json.dumps(row)}\n" for row in self._rows.values()))

    def of(self, subject: str) -> list[Json]:
        return [row for row in self._rows.values() if row["subject"] == subject]


def group(rows: Iterable[Json], field: str) -> dict[Any, list[Json]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[field]].append(row)
    return dict(groups)
