"""Tourwright against whichever peer is best on each file."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from statistics import fmean

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import OURS, group
from benchmarks.problems.datasets import PRECISION
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.scored import SOLVERS


@dataclass(frozen=True)
class Duel:
    """One file. A plan that is invalid or leaves an order out costs infinity."""

    rows: dict[str, Json]  # by solver

    def cost(self, solver: str) -> float:
        return float(self.rows[solver]["cost"]) if self.rows[solver]["valid"] else inf

    @property
    def peer(self) -> str:
        return min(PEERS, key=self.cost)

    @property
    def won(self) -> bool:
        return self.cost(OURS) < self.cost(self.peer) - PRECISION

    @property
    def lost(self) -> bool:
        return self.cost(OURS) > self.cost(self.peer) + PRECISION


def find_duels(rows: Iterable[Json]) -> list[Duel]:
    """The files on which every solver ran."""
    files = [{row["solver"]: row for row in file} for file in group(rows, "file").values()]
    return [Duel(file) for file in files if file.keys() == SOLVERS.keys()]


def cost_ratio(duels: Iterable[Duel]) -> float | None:
    """Our cost over the best peer's: the mean over the files where some peer has a valid plan."""
    ratios = [d.cost(OURS) / d.cost(d.peer) for d in duels if d.cost(d.peer) < inf]
    return fmean(ratios) if ratios else None
