"""Rows of results as figures, and figures as Markdown."""

from collections.abc import Iterable, Sequence
from statistics import fmean

from benchmarks.checker.travel import Json
from benchmarks.problems.datasets import PRECISION

NOTHING = "-"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    if len(lines) == 2:
        return "Not measured."
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def duration(seconds: float | None) -> str:
    if seconds is None:
        return NOTHING
    return f"{1000 * seconds:.0f} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def percent(value: float | None) -> str:
    return NOTHING if value is None else f"{value:z.2f}%"


def mean_gap(rows: Iterable[Json]) -> float | None:
    """In percent above the best known cost, over the valid plans."""
    gaps = [100 * (row["cost"] / row["best"] - 1) for row in rows if row["valid"]]
    return fmean(gaps) if gaps else None


def gap_and_failures(rows: Sequence[Json]) -> str:
    failures = sum(not row["valid"] for row in rows)
    return percent(mean_gap(rows)) + (f" ({failures} invalid)" if failures else "")


def at_best(row: Json) -> bool:
    return bool(row["valid"] and row["cost"] <= row["best"] + PRECISION)
