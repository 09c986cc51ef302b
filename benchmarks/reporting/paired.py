"""Tourwright against the baseline, run by run."""

from collections.abc import Sequence
from math import sqrt
from statistics import fmean, stdev

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import side_by_side
from benchmarks.reporting.tables import NOTHING, gap, mean_gap, percent, with_notes
from benchmarks.solvers import BASELINE, OURS, VERSIONS

COLUMNS = ["Pairs", *VERSIONS.values(), "Difference", "Proofs", "Proofs lost"]


def against_baseline(rows: Sequence[Json]) -> list[object] | None:
    """The cells of `COLUMNS`. Gaps are over the pairs in which both plans are valid."""
    pairs = side_by_side(rows, VERSIONS)
    if not pairs:
        return None
    valid = [pair for pair in pairs if pair[OURS]["valid"] and pair[BASELINE]["valid"]]
    gaps = [
        with_notes(percent(mean_gap(pair[solver] for pair in valid)), [p[solver] for p in pairs])
        for solver in VERSIONS
    ]
    proofs = [sum(pair[solver].get("proved", False) for pair in pairs) for solver in VERSIONS]
    lost = {
        pair[OURS]["file"]
        for pair in pairs
        if pair[BASELINE].get("proved") and not pair[OURS].get("proved")
    }
    return [
        len(pairs),
        *gaps,
        _mean_and_error([gap(pair[OURS]) - gap(pair[BASELINE]) for pair in valid]),
        "{} against {}".format(*proofs) if any(proofs) else NOTHING,
        ", ".join(sorted(lost)) or NOTHING,
    ]


def _mean_and_error(differences: list[float]) -> str:
    if not differences:
        return NOTHING
    mean, count = f"{fmean(differences):+z.2f}", len(differences)
    return f"{mean} ± {stdev(differences) / sqrt(count):.2f}" if count > 1 else mean
