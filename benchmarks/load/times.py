"""A job's times as numbers, and many durations as one figure."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from statistics import median
from typing import Any

from benchmarks.reporting.tables import duration


def moment(job: Mapping[str, Any], name: str) -> float:
    """In epoch seconds."""
    return datetime.fromisoformat(job[name]).timestamp()


def median_and_worst(seconds: Sequence[float]) -> str:
    return f"{duration(median(seconds))} ({duration(max(seconds))})"
