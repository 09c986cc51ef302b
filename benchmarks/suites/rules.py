"""What a rule that cannot bind does to the cost that the search reaches."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.added_rules import PLAIN, with_loose_rules
from benchmarks.problems.datasets import Case, Data
from benchmarks.reporting.tables import gap_and_failures, table
from benchmarks.solvers import VERSIONS
from benchmarks.solvers.tourwright import solve_request

PATTERNS = ["planted/wide-n100-w2000*", "pdtsp/RBO00/KRO?199*", "li-lim/200/*"]
SECONDS = 1
RULES = [PLAIN, "breaks", "max_ride_time", "max_distance", "max_duration"]


def runs(data: Data) -> Iterator[Run]:
    for case, rule, solver in product(data.one_of_each(PATTERNS), RULES, VERSIONS):
        measure = partial(_measure, case, rule, solver)
        yield Run("rules", case.name, measure, SECONDS, solver, _label(rule))


def _label(rule: str) -> str:
    return "None" if rule == PLAIN else f"`{rule}`"


def _measure(case: Case, rule: str, solver: str) -> Json:
    request = with_loose_rules(case.request())[rule]
    return solve_request(request, solver=solver, time_limit=SECONDS).figures() | {"best": case.best}


def report(results: Results, images: Path) -> dict[str, str]:
    labels, by_solver = list(map(_label, RULES)), group(results.of("rules"), "solver")
    rows = [
        [name, *(gap_and_failures(by_rule.get(label, [])) for label in labels)]
        for solver, name in VERSIONS.items()
        if (by_rule := group(by_solver.get(solver, []), "setting"))
    ]
    return {"rules": table(["", *labels], rows)}
