"""Every suite and report."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness.runs import Results, Run
from benchmarks.load import report as load
from benchmarks.problems.datasets import Data
from benchmarks.suites import (
    anytime,
    comparison,
    contrasts,
    early,
    live,
    machine,
    meals,
    nrpa,
    rule_costs,
    sizes,
    starts,
    vroom_protocol,
)

# The most telling come first, in case a run is cut short. Suites may have runs in common.
SUITES: dict[str, Callable[[Data], Iterator[Run]]] = {
    "search/machine": machine.runs,
    "search/equal-time": partial(comparison.runs, comparison.EQUAL_TIME),
    "search/nrpa-alone": contrasts.NRPA_ALONE.runs,
    "search/threads": contrasts.THREADS.runs,
    "search/sizes": sizes.runs,
    "search/early": early.runs,
    "search/tenth": partial(comparison.runs, comparison.A_TENTH_OF_THE_TIME),
    "search/without-nrpa": contrasts.WITHOUT_NRPA.runs,
    "search/anytime": anytime.runs,
    "search/rule-costs": rule_costs.runs,
    "search/without-programme": contrasts.WITHOUT_PROGRAMME.runs,
    "features/variants": partial(comparison.runs, comparison.VARIANTS),
    "features/nrpa": nrpa.runs,
    "features/meals": meals.runs,
    "features/live": live.runs,
    "features/vroom": vroom_protocol.runs,
    "features/starts": starts.runs,
}

REPORTS: list[Callable[[Results, Path], dict[str, str]]] = [
    machine.report,
    comparison.report,
    anytime.report,
    contrasts.report,
    early.report,
    sizes.report,
    rule_costs.report,
    nrpa.report,
    meals.report,
    live.report,
    vroom_protocol.report,
    starts.report,
    load.report,
]
