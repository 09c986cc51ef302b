"""The benchmark files in a data folder, as requests with their best known costs."""

import csv
import json
import math
import re
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from app.formats.files import read_file
from app.formats.text.paired_nodes import VEHICLE_COST
from benchmarks.checker.travel import Json

PRECISION = 0.01  # of the published costs

T = TypeVar("T")


@dataclass(frozen=True)
class Case:
    path: Path
    best: float
    objective: str | None = None  # None keeps the file's own

    @property
    def name(self) -> str:
        return self.path.stem

    def request(self) -> Json:
        request = read_file(self.path)
        return request | {"objective": self.objective} if self.objective else request


@dataclass(frozen=True)
class Data:
    folder: Path
    every: int = 1  # takes every k-th file of each set
    everything: bool = False  # makes each sample the whole set

    def cases(self, pattern: str, objective: str | None = None) -> list[Case]:
        """The files that match a pattern such as "li-lim/100/*" and have a best known cost."""
        best_of = _READERS[pattern.partition("/")[0]]
        paths = [path for path in self.folder.glob(pattern) if path.suffix != ".sol"]
        bests = {path: best_of(path, objective) for path in sorted(paths, key=_natural_order)}
        return [Case(path, best, objective) for path, best in bests.items() if best][:: self.every]

    def sample(self, items: list[T], count: int | None) -> list[T]:
        return items if self.everything or count is None else spread(items, count)


def spread(items: list[T], count: int) -> list[T]:
    """The middle item of each of `count` equal parts."""
    count = min(count, len(items))
    return [items[(2 * part + 1) * len(items) // (2 * count)] for part in range(count)]


def _natural_order(path: Path) -> list[str]:
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]


def _listed(table: Path, key: str, name: str, column: str) -> float | None:
    rows = csv.DictReader(table.read_text().splitlines())
    return next((float(row[column]) for row in rows if row[key] == name and row[column]), None)


def _planted_best(path: Path, objective: str | None) -> float | None:
    return _listed(path.with_name("best_known.csv"), "name", path.stem, "cost")


def _tsptw_best(path: Path, objective: str | None) -> float | None:
    column = "makespan" if objective == "makespan" else "travel_cost"
    return _listed(path.parent.with_name("best_known.csv"), "file", path.name, column)


def _pdtsp_best(path: Path, objective: str | None) -> float:
    return float(json.loads(path.with_suffix(".sol").read_text())["cost"])


def _li_lim_best(path: Path, objective: str | None) -> float:
    """A solution file has only the routes."""
    rows = [line.split() for line in path.read_text().strip().splitlines()[1:]]
    points = {node: (float(x), float(y)) for node, x, y, *_ in rows}
    routes = re.findall(r"^Route.*:(.*)", path.with_suffix(".sol").read_text("latin-1"), re.M)
    legs = [leg for route in routes for leg in pairwise(["0", *route.split(), "0"])]
    return VEHICLE_COST * len(routes) + sum(math.dist(points[a], points[b]) for a, b in legs)


_READERS = {
    "planted": _planted_best,
    "tsptw": _tsptw_best,
    "pdtsp": _pdtsp_best,
    "li-lim": _li_lim_best,
}
