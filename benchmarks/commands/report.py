"""Writes the tables and plots of a results file into their places in the docs."""

from pathlib import Path

from benchmarks.harness.runs import Results
from benchmarks.reporting.page import fill_places, page_with
from benchmarks.suites.catalogue import REPORTS


def write_report(results: Results, docs: Path) -> None:
    for report in REPORTS:
        for place, markdown in report(results, docs / "images").items():
            fill_places(page_with(place, docs), {place: markdown})
