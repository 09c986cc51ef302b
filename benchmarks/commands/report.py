"""Writes the tables and plots of a results file into their places in the docs."""

from pathlib import Path

from benchmarks.harness.runs import Results
from benchmarks.reporting.page import fill_places
from benchmarks.suites import (
    anytime,
    comparison,
    machine,
    nrpa,
    parts,
    promptness,
    proofs,
    replanning,
    rules,
    scale,
    starts,
    threads,
)
from benchmarks.suites.summary import target_table

SUITES = [
    machine,
    starts,
    comparison,
    proofs,
    anytime,
    parts,
    rules,
    nrpa,
    threads,
    scale,
    promptness,
    replanning,
]


def write_report(results: Results, page: Path) -> None:
    places = {"targets": target_table(results)}
    for suite in SUITES:
        places |= suite.report(results, page.with_name("images"))
    fill_places(page, places)
