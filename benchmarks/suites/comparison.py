"""Tourwright and the peers on the same files, with one thread and the same time limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import OURS, Results, Run, group
from benchmarks.problems.datasets import Data
from benchmarks.reporting.best_peer import Duel, cost_ratio, find_duels
from benchmarks.reporting.tables import (
    NOTHING,
    at_best,
    duration,
    gap_and_failures,
    mean_gap,
    percent,
    table,
)
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.scored import SOLVERS, entry


@dataclass(frozen=True)
class Comparison:
    suite: str
    pattern: str
    limits: tuple[float, ...]
    peer_files: int  # the size of the peers' sample
    our_limits: tuple[float, ...] = ()  # further limits, at which only Tourwright runs
    our_files: int | None = None  # None is the whole set
    objective: str | None = None


COMPARISONS = [
    Comparison("planted/wide", "planted/wide-*", (2,), 6),
    Comparison("pdtsp/RBO00", "pdtsp/RBO00/*", (2,), 9, our_limits=(5,), our_files=36),
    Comparison("pdtsp/Dumitrescu", "pdtsp/Dumitrescu/*", (2,), 3),
    Comparison("tsptw/SolomonPotvinBengio", "tsptw/SolomonPotvinBengio/*", (2,), 3),
    *(
        Comparison(f"tsptw/{name}{suffix}", f"tsptw/{name}/*", (3,), 2, (), files, objective)
        for suffix, objective in (("", None), ("/makespan", "makespan"))
        for name, files in (("AFG", None), ("GendreauDumasExtended", 26), ("OhlmannThomas", None))
    ),
    Comparison("li-lim/100", "li-lim/100/*", (5,), 3),
    Comparison("li-lim/200", "li-lim/200/*", (2, 5), 6),
    Comparison("li-lim/400", "li-lim/400/*", (2, 5), 6),
    Comparison("li-lim/1000", "li-lim/1000/*", (30,), 4, our_files=6),
]


def runs(data: Data) -> Iterator[Run]:
    for item in COMPARISONS:
        ours = data.sample(data.cases(item.pattern, item.objective), item.our_files)
        theirs = data.sample(ours, item.peer_files)
        for limit in (*item.limits, *item.our_limits):
            yield from (entry(item.suite, case, OURS, limit) for case in ours)
        for limit in item.limits:
            yield from (entry(item.suite, case, peer, limit) for case in theirs for peer in PEERS)


def report(results: Results, images: Path) -> dict[str, str]:
    ours, gaps, duels, walls = [], [], [], []
    for item in COMPARISONS:
        for limit, rows in sorted(group(results.of(item.suite), "setting").items()):
            label = [item.suite, duration(limit)]
            if own := group(rows, "solver").get(OURS):
                ours.append([*label, *_own_figures(own)])
            if sample := find_duels(rows):
                columns = [[duel.rows[solver] for duel in sample] for solver in SOLVERS]
                gaps.append([*label, len(sample), *map(gap_and_failures, columns)])
                walls.append([*label, *map(_wall, columns)])
                duels.append([*label, *_against_the_best_peer(sample)])
    keys, names = ["Set", "Limit"], SOLVERS.values()
    return {
        "all-files": table([*keys, "Files", "Valid", "Best known", "Proved", "Mean gap"], ours),
        "best-peer": table([*keys, "Cost ratio", "Won", "Tied", "Lost", "Files lost"], duels),
        "gaps": table([*keys, "Files", *names], gaps),
        "walls": table([*keys, *names], walls),
    }


def _own_figures(rows: list[Json]) -> list[object]:
    valid, proved = (sum(row.get(name, False) for row in rows) for name in ("valid", "proved"))
    return [len(rows), valid, sum(map(at_best, rows)), proved, percent(mean_gap(rows))]


def _wall(rows: list[Json]) -> str:
    walls = [row["wall"] for row in rows if "wall" in row]
    return duration(fmean(walls) if walls else None)


def _against_the_best_peer(duels: list[Duel]) -> list[object]:
    ratio, won = cost_ratio(duels), sum(duel.won for duel in duels)
    lost = [f"{duel.rows[OURS]['file']} ({PEERS[duel.peer]})" for duel in duels if duel.lost]
    counts = [won, len(duels) - won - len(lost), len(lost)]
    return [NOTHING if ratio is None else f"{ratio:.4f}", *counts, ", ".join(lost) or NOTHING]
