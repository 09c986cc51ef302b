"""Tourwright and the peers on the same files, with one thread each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf
from pathlib import Path
from statistics import fmean

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems import file_sets as sets
from benchmarks.problems.datasets import Data
from benchmarks.reporting import duels
from benchmarks.reporting.duels import Duel, find_duels, rows_of
from benchmarks.reporting.tables import (
    NOT_MEASURED,
    NOTHING,
    duration,
    gap_and_failures,
    median_and_longest,
    percent,
    table,
)
from benchmarks.solvers import BASELINE, OURS, VERSIONS
from benchmarks.solvers.peers import PEERS
from benchmarks.suites.entries import Setting, entries_of, entry

NOTABLE_OVERRUN = 1.2  # times the limit
SHORT, LONG = Setting(1), Setting(10)
SHORT_SEEDS = 3
COMMIV, PYVRP, BOTH = ("commiv",), ("pyvrp",), ("pyvrp", "commiv")


@dataclass(frozen=True)
class Comparison:
    files: sets.FileSet
    setting: Setting
    peers: tuple[str, ...]
    seeds: int = 1  # ours. A peer runs once
    peer_seconds: float | None = None  # by default, as many as ours

    @property
    def peer_setting(self) -> Setting:
        return Setting(self.peer_seconds or self.setting.seconds)

    @property
    def limits(self) -> str:
        theirs = f" against {duration(self.peer_seconds)}" if self.peer_seconds else ""
        return duration(self.setting.seconds) + theirs

    def rows(self, results: Results, solver: str = OURS) -> list[Json]:
        setting = self.setting if solver in VERSIONS else self.peer_setting
        return entries_of(results, self.files.name, solver, setting)

    def duels(self, results: Results) -> list[Duel]:
        peers = {peer: rows for peer in self.peers if (rows := self.rows(results, peer))}
        return find_duels(self.rows(results), peers)


def _a_tenth(files: sets.FileSet, peers: tuple[str, ...]) -> Comparison:
    return Comparison(files, SHORT, peers, SHORT_SEEDS, LONG.seconds)


LARGEST = Comparison(sets.XXL, Setting(30, streamed=True), ())
EQUAL_TIME = [
    Comparison(sets.CITIES, Setting(5), COMMIV),
    LARGEST,
    Comparison(sets.XXL.only("Leuven1.*"), LARGEST.setting, BOTH),  # a matrix of it fits in memory
    Comparison(sets.CVRP, LONG, BOTH),
    Comparison(sets.WIDE, Setting(2), tuple(PEERS)),
    Comparison(sets.DIAL_A_RIDE, SHORT, (), SHORT_SEEDS),
]
A_TENTH_OF_THE_TIME = [
    _a_tenth(sets.CVRP, BOTH),
    _a_tenth(sets.CITIES, COMMIV),
    *(_a_tenth(files, COMMIV) for files in sets.LI_LIM.values()),
    _a_tenth(sets.VRPTW, BOTH),
    _a_tenth(sets.HFVRP, PYVRP),
    _a_tenth(sets.PDTSP, BOTH),
    _a_tenth(sets.WIDE, BOTH),
    _a_tenth(sets.TSPTW, BOTH),
    _a_tenth(sets.TIGHT, COMMIV),
]
VARIANTS = [
    Comparison(sets.PCVRPTW, Setting(5), PYVRP),
    Comparison(sets.MTVRPTWR, Setting(5), PYVRP),
    Comparison(sets.GVRP, Setting(3), PYVRP),
    Comparison(sets.TRAFFIC, Setting(5), ()),
    Comparison(sets.LIFO, Setting(2), ("ortools",)),
    Comparison(sets.SOFT_WINDOWS, Setting(5), ("ortools",)),
]
ALL = [*EQUAL_TIME, *VARIANTS, *A_TENTH_OF_THE_TIME]


def runs(comparisons: Iterable[Comparison], data: Data) -> Iterator[Run]:
    """The solvers take turns on each file, so that a slow spell of the machine falls on all."""
    for item in comparisons:
        for case in item.files.cases(data):
            for peer in item.peers:
                yield entry(item.files.name, case, peer, item.peer_setting)
            for seed in range(1, item.seeds + 1):
                for solver in VERSIONS:
                    yield entry(item.files.name, case, solver, item.setting, seed)


def report(results: Results, images: Path) -> dict[str, str]:
    lines, losses = [], []
    for item in ALL:
        if found := item.duels(results):
            gaps = (_gap(item, found, solver) for solver in (OURS, *PEERS))
            name = f"{item.files.name}: {item.files.about}"
            lines.append([name, len(found), item.limits, *gaps, *duels.cells(found)])
            if lost := [_loss(duel) for duel in found if duel.rivals and duel.lost]:
                losses.append(f"- **{item.files.name}, {item.limits}:** {', '.join(lost)}")
    header = ["Set", "Files", "Limit", VERSIONS[OURS], *PEERS.values(), *duels.COLUMNS]
    return {
        "comparison": table(header, lines),
        "losses": "\n".join(losses) or ("None." if lines else NOT_MEASURED),
        "first-plans": _first_plans(results),
        "proofs": _proofs(results),
    }


def against_baseline(results: Results) -> str:
    lines = [
        [item.files.name, duration(item.setting.seconds), *cells]
        for item in ALL
        if (cells := duels.two_sides(item.rows(results), item.rows(results, BASELINE)))
    ]
    return table(["Set", "Limit", "Files", *VERSIONS.values(), *duels.COLUMNS], lines)


def _gap(item: Comparison, found: list[Duel], solver: str) -> str:
    rows = rows_of(found, None if solver == OURS else solver)
    walls = [row["wall"] for row in rows if "wall" in row]
    limit = (item.setting if solver == OURS else item.peer_setting).seconds
    overran = walls and fmean(walls) > NOTABLE_OVERRUN * limit
    return gap_and_failures(rows, *([f"took {duration(fmean(walls))}"] if overran else []))


def _loss(duel: Duel) -> str:
    by = "no valid plan" if duel.cost == inf else percent(100 * (duel.cost / duel.rival_cost - 1))
    return f"{duel.file} ({by}, {PEERS[duel.rival]})"


def _first_plans(results: Results) -> str:
    lines = [
        [
            row["file"],
            f"{row['orders']:,}" if "orders" in row else NOTHING,
            duration(row.get("first_valid")),
            gap_and_failures([row]),
        ]
        for row in sorted(LARGEST.rows(results), key=lambda row: row.get("orders", inf))
    ]
    return table(["File", "Stops", "First valid plan", f"Gap after {LARGEST.limits}"], lines)


def _proofs(results: Results) -> str:
    lines = []
    for files in sets.TIGHT, sets.TSPTW:
        if rows := entries_of(results, files.name, OURS, SHORT):
            walls = [row["wall"] for row in rows if row.get("proved")]
            proved = f"{len(walls)} of {len(rows)}"
            lines.append([files.name, len(group(rows, "file")), proved, median_and_longest(walls)])
    return table(["Set", "Files", "Runs with a proof", "Time to it, median (longest)"], lines)
