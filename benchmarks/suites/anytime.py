"""Quality against the time really taken, for every solver."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Data
from benchmarks.reporting.plots import plot
from benchmarks.reporting.tables import mean_gap
from benchmarks.solvers import OURS, VERSIONS
from benchmarks.solvers.peers import PEERS
from benchmarks.suites.entries import Setting, entry

PATTERNS = ["planted/wide-*-w2000*", "pdtsp/RBO00/KRO?199*", "li-lim/400/*"]
LIMITS = [0.1, 0.3, 1, 3]
SOLVERS = {OURS: VERSIONS[OURS], **PEERS}


def runs(data: Data) -> Iterator[Run]:
    for case in data.one_of_each(PATTERNS):
        for solver, limit in product(SOLVERS, LIMITS):
            yield entry("anytime", case, solver, Setting(limit))


def report(results: Results, images: Path) -> dict[str, str]:
    panels = {
        file: {
            name: {
                row["wall"]: mean_gap([row])
                for row in rows
                if row["solver"] == solver and row["valid"]
            }
            for solver, name in SOLVERS.items()
        }
        for file, rows in sorted(group(results.of("anytime"), "file").items())
    }
    path = images / "quality-against-time.png"
    return {"anytime": plot(path, panels, "Seconds", "Gap in percent", LIMITS)}
