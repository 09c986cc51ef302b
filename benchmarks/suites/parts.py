"""What each part of the search contributes: `auto` with one part left out."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.checker.rules import Rules
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Case, Data
from benchmarks.reporting.tables import gap_and_failures, table
from benchmarks.solvers import calls
from benchmarks.solvers.tourwright import plan_figures

SETS = {
    "planted/tight": "planted/tight-*",
    "planted/wide": "planted/wide-*",
    "pdtsp/RBO00": "pdtsp/RBO00/*",
    "tsptw/OhlmannThomas": "tsptw/OhlmannThomas/*",
    "li-lim/200": "li-lim/200/*",
}
LEFT_OUT = {
    "": "All three",
    "nrpa": "No NRPA",
    "dynamic_programme": "No dynamic programme",
    "ruin_and_recreate": "No ruin and recreate",
}
FILES = 3
SECONDS = 1


def runs(data: Data) -> Iterator[Run]:
    for name, pattern in SETS.items():
        for case in data.sample(data.cases(pattern), FILES):
            for part in LEFT_OUT:
                measure = partial(_without, case, part)
                yield Run(f"parts/{name}", case.name, measure, SECONDS, setting=part)


def _without(case: Case, left_out: str) -> Json:
    request = case.request()
    plan = calls.search_without(request, left_out, SECONDS)
    return plan_figures(Rules(request), plan) | {"best": case.best}


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [name, *(gap_and_failures(by_part.get(part, [])) for part in LEFT_OUT)]
        for name in SETS
        if (by_part := group(results.of(f"parts/{name}"), "setting"))
    ]
    return {"parts": table(["Set", *LEFT_OUT.values()], rows)}
