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


def gap(row: Json) -> float:
    """In percent above the best known cost."""
    return float(100 * (row["cost"] / row["best"] - 1))


def mean_gap(rows: Iterable[Json]) -> float | None:
    """Over the valid plans."""
    gaps = [gap(row) for row in rows if row["valid"]]
    return fmean(gaps) if gaps else None


def gap_and_failures(rows: Sequence[Json]) -> str:
    return with_notes(percent(mean_gap(rows)), rows)


def with_notes(figure: str, rows: Sequence[Json], *notes: str) -> str:
    """The first note counts the rows without a valid plan."""
    if failures := sum(not row["valid"] for row in rows):
        notes = (f"{failures} invalid", *notes)
    return f"{figure} ({'; '.join(notes)})" if notes else figure


def at_best(row: Json) -> bool:
    return bool(row["valid"] and row["cost"] <= row["best"] + PRECISION)
