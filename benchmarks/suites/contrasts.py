"""Tourwright against itself: with two threads, by NRPA alone, and without a part of `auto`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from benchmarks.harness.runs import Results, Run
from benchmarks.problems import file_sets as sets
from benchmarks.problems.datasets import Data
from benchmarks.reporting import duels
from benchmarks.reporting.tables import table
from benchmarks.solvers import OURS
from benchmarks.suites.comparison import SHORT, SHORT_SEEDS
from benchmarks.suites.entries import Setting, entries_of, entry


@dataclass(frozen=True)
class Contrast:
    place: str
    file_sets: tuple[sets.FileSet, ...]
    sides: dict[str, Setting]  # by title. The first is judged against the second
    seeds: int

    def runs(self, data: Data) -> Iterator[Run]:
        """Those that need every core come last, so that the cores seldom wait for each other."""
        runs = (
            entry(files.name, case, OURS, setting, seed)
            for files in self.file_sets
            for case in files.cases(data)
            for seed, setting in product(range(1, self.seeds + 1), self.sides.values())
        )
        return iter(sorted(runs, key=lambda run: run.alone))

    def table(self, results: Results) -> str:
        lines = []
        for files in self.file_sets:
            sides = (entries_of(results, files.name, OURS, side) for side in self.sides.values())
            if cells := duels.two_sides(*sides):
                lines.append([files.name, *cells])
        return table(["Set", "Files", *self.sides, *duels.COLUMNS], lines)


def _without(part: str, title: str, *file_sets: sets.FileSet) -> Contrast:
    sides = {"`auto`": SHORT, f"Without {title}": replace(SHORT, without=part)}
    return Contrast(f"without-{part}", file_sets, sides, SHORT_SEEDS)


THREADS = Contrast(
    "threads",
    sets.LARGE,
    {"Two threads, 3 s": Setting(3, threads=2), "One thread, 5 s": Setting(5)},
    seeds=1,
)
NRPA_ALONE = Contrast(
    "nrpa-alone",
    (sets.WIDE,),
    {"`nrpa`, 3 s": Setting(3, algorithm="nrpa"), "`auto`, 3 s": Setting(3)},
    seeds=2,
)
_ONE_VEHICLE = (sets.TIGHT, sets.WIDE, sets.TSPTW)
WITHOUT_NRPA = _without("nrpa", "NRPA", *_ONE_VEHICLE)
WITHOUT_PROGRAMME = _without("dynamic_programme", "the dynamic programme", *_ONE_VEHICLE)


def report(results: Results, images: Path) -> dict[str, str]:
    contrasts = THREADS, NRPA_ALONE, WITHOUT_NRPA, WITHOUT_PROGRAMME
    return {contrast.place: contrast.table(results) for contrast in contrasts}
