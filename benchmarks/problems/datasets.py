"""The benchmark files in a data folder, as requests with their best known costs."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from app.formats.files import read_file
from benchmarks.checker.travel import Json
from benchmarks.problems.best_known import BEST_KNOWN

PRECISION = 0.01  # of the published costs

T = TypeVar("T")
Derivation = Callable[[Json, Path], Json]


@dataclass(frozen=True)
class Case:
    path: Path
    best: float
    derive: Derivation | None = None  # makes another problem, for which `best` does not hold

    @property
    def name(self) -> str:
        return Path(self.path.name.removesuffix(".gz")).stem

    def request(self) -> Json:
        request = read_file(self.path)
        return self.derive(request, self.path) if self.derive else request


@dataclass(frozen=True)
class Data:
    folder: Path
    every: int = 1  # takes every k-th file of each set
    everything: bool = False  # makes each sample the whole set

    def cases(self, pattern: str) -> list[Case]:
        """The files that match a pattern such as "li-lim/100/*" and have a best known cost."""

        def best_of(path: Path) -> float | None:
            with suppress(FileNotFoundError):
                return BEST_KNOWN[pattern.partition("/")[0]](path)
            return None

        paths = [path for path in self.folder.glob(pattern) if path.suffix not in (".sol", ".csv")]
        bests = {path: best_of(path) for path in sorted(paths, key=natural_order)}
        return [Case(path, best) for path, best in bests.items() if best][:: self.every]

    def one_of_each(self, patterns: Iterable[str]) -> list[Case]:
        return [case for pattern in patterns for case in spread(self.cases(pattern), 1)]

    def sample(self, items: list[T], count: int | None) -> list[T]:
        return items if self.everything or count is None else spread(items, count)


def spread(items: list[T], count: int) -> list[T]:
    """The middle item of each of `count` equal parts."""
    count = min(count, len(items))
    return [items[(2 * part + 1) * len(items) // (2 * count)] for part in range(count)]


def natural_order(name: object) -> list[str]:
    return [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]
