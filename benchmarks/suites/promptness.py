"""How closely the time limit holds, and how soon a large fleet has a valid plan."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from math import inf

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Run
from benchmarks.problems.datasets import Case, Data
from benchmarks.solvers import VERSIONS
from benchmarks.solvers.tourwright import solve_request

PATTERNS = ["planted/wide-n200-*", "pdtsp/RBO00/D493*", "li-lim/1000/*"]
LIMITS = [0.2, 0.5, 2]
FIRST_PLAN_SECONDS = 3


def runs(data: Data) -> Iterator[Run]:
    cases = data.one_of_each(PATTERNS)
    for case, algorithm, limit, solver in product(cases, ("auto", "nrpa"), LIMITS, VERSIONS):
        measure = partial(_wall, case, algorithm, limit, solver)
        yield Run("promptness/limit", f"{case.name}, {algorithm}", measure, limit, solver, limit)
    for case, solver in product(data.cases("li-lim/1000/*"), VERSIONS):
        measure = partial(_first_valid, case, solver)
        yield Run("promptness/first", case.name, measure, FIRST_PLAN_SECONDS, solver)


def _wall(case: Case, algorithm: str, limit: float, solver: str) -> Json:
    options: Json = {"algorithm": algorithm, "time_limit": limit}
    return solve_request(case.request(), solver=solver, **options).figures()


def _first_valid(case: Case, solver: str) -> Json:
    solved = solve_request(case.request(), inf, solver=solver, time_limit=FIRST_PLAN_SECONDS)
    return solved.figures() | {"first_valid": solved.first_valid}
