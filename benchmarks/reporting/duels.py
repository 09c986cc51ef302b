"""One solver or setting against whichever of its rivals is best on each file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from statistics import fmean

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import group
from benchmarks.problems.datasets import PRECISION, natural_order
from benchmarks.reporting.tables import NOTHING, gap_and_failures

COLUMNS = ["Cost ratio", "Won, tied, lost"]


@dataclass(frozen=True)
class Duel:
    """Each side has a row for each of its seeds."""

    file: str
    rows: list[Json]
    rivals: dict[str, list[Json]]

    @property
    def cost(self) -> float:
        return _mean_cost(self.rows)

    @property
    def rival(self) -> str:
        return min(self.rivals, key=lambda name: _mean_cost(self.rivals[name]))

    @property
    def rival_cost(self) -> float:
        return _mean_cost(self.rivals[self.rival])

    @property
    def won(self) -> bool:
        return self.cost < self.rival_cost - PRECISION

    @property
    def lost(self) -> bool:
        return self.cost > self.rival_cost + PRECISION


def _mean_cost(rows: list[Json]) -> float:
    """A plan that is invalid or leaves an order out costs infinity."""
    return fmean(row["cost"] if row["valid"] else inf for row in rows)


def find_duels(rows: Sequence[Json], rivals: Mapping[str, Sequence[Json]]) -> list[Duel]:
    """On the files that every side ran."""
    own = group(rows, "file")
    theirs = {name: group(of_rival, "file") for name, of_rival in rivals.items()}
    return [
        Duel(file, own[file], {name: by_file[file] for name, by_file in theirs.items()})
        for file in sorted(set(own).intersection(*theirs.values()), key=natural_order)
    ]


def rows_of(duels: Sequence[Duel], rival: str | None = None) -> list[Json]:
    return [row for duel in duels for row in (duel.rivals.get(rival, []) if rival else duel.rows)]


def cells(duels: Sequence[Duel]) -> list[str]:
    """Those of `COLUMNS`. The ratio is the mean over the files where both sides are valid."""
    if not duels[0].rivals:
        return [NOTHING] * len(COLUMNS)
    ratios = [d.cost / d.rival_cost for d in duels if max(d.cost, d.rival_cost) < inf]
    won, lost = sum(duel.won for duel in duels), sum(duel.lost for duel in duels)
    ratio = f"{fmean(ratios):.4f}" if ratios else NOTHING
    return [ratio, f"{won}, {len(duels) - won - lost}, {lost}"]


def two_sides(rows: Sequence[Json], others: Sequence[Json]) -> list[object]:
    """The count of files, each side's gap and `COLUMNS`; or nothing without a file in common."""
    if not (duels := find_duels(rows, {"other": others})):
        return []
    gaps = (gap_and_failures(rows_of(duels, side)) for side in (None, "other"))
    return [len(duels), *gaps, *cells(duels)]
