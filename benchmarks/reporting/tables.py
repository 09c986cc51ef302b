"""Rows of results as figures, and figures as Markdown."""

from collections.abc import Callable, Iterable, Sequence
from statistics import fmean, median

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results
from benchmarks.problems.datasets import PRECISION

NOTHING = "-"
NOT_MEASURED = "Not measured."

Figure = tuple[str, str, Callable[[Json], str]]
"""A label, the subject of a run, and what to show of its row."""


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    if len(lines) == 2:
        return NOT_MEASURED
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def figure_table(results: Results, figures: Iterable[Figure]) -> str:
    lines = [
        [label, "failed" if "error" in row else describe(row)]
        for label, subject, describe in figures
        for row in results.of(subject)
    ]
    return table(["", "Result"], lines)


def stored_table(rows: Sequence[Json]) -> str:
    """Of a run whose one figure is a whole `table`, with its header first."""
    if not rows:
        return NOT_MEASURED
    return "Failed." if "error" in rows[0] else table(rows[0]["table"][0], rows[0]["table"][1:])


def duration(seconds: float | None) -> str:
    if seconds is None:
        return NOTHING
    return f"{1000 * seconds:.0f} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def median_and_longest(seconds: Sequence[float]) -> str:
    return f"{duration(median(seconds))} ({duration(max(seconds))})" if seconds else NOTHING


def percent(value: float | None) -> str:
    return NOTHING if value is None else f"{value:z.2f}%"


def gap(row: Json) -> float:
    """In percent above the best known cost."""
    return float(100 * (row["cost"] / row["best"] - 1))


def mean_gap(rows: Iterable[Json]) -> float | None:
    """Over the valid plans of problems with a best known cost."""
    gaps = [gap(row) for row in rows if row["valid"] and "best" in row]
    return fmean(gaps) if gaps else None


def gap_and_failures(rows: Sequence[Json], *notes: str) -> str:
    """The first note counts the rows without a valid plan."""
    figure = percent(mean_gap(rows))
    if failures := sum(not row["valid"] for row in rows):
        notes = (f"{failures} invalid", *notes)
    return f"{figure} ({'; '.join(notes)})" if notes else figure


def at_best(row: Json) -> bool:
    return bool(row["valid"] and row["cost"] <= row["best"] + PRECISION)
