"""How closely the time limit holds, and how soon a large fleet has a valid plan."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from math import inf
from pathlib import Path
from statistics import median

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Case, Data, spread
from benchmarks.reporting.tables import NOTHING, duration, table
from benchmarks.solvers.tourwright import solve_request

PATTERNS = ["planted/wide-n200-*", "pdtsp/RBO00/D493*", "li-lim/1000/*"]
LIMITS = [0.2, 0.5, 2]
FIRST_PLAN_SECONDS = 3


def runs(data: Data) -> Iterator[Run]:
    for pattern, algorithm, limit in product(PATTERNS, ("auto", "nrpa"), LIMITS):
        for case in spread(data.cases(pattern), 1):
            name, measure = f"{case.name}, {algorithm}", partial(_wall, case, algorithm, limit)
            yield Run("promptness/limit", name, measure, limit, setting=limit)
    for case in data.cases("li-lim/1000/*"):
        yield Run("promptness/first", case.name, partial(_first_valid, case), FIRST_PLAN_SECONDS)


def _wall(case: Case, algorithm: str, limit: float) -> Json:
    return solve_request(case.request(), algorithm=algorithm, time_limit=limit).figures()


def _first_valid(case: Case) -> Json:
    solved = solve_request(case.request(), good_enough=inf, time_limit=FIRST_PLAN_SECONDS)
    return solved.figures() | {"first_valid": solved.first_valid}


def report(results: Results, images: Path) -> dict[str, str]:
    walls = [
        [name, *(duration(by_limit.get(limit)) for limit in LIMITS)]
        for name, rows in sorted(group(results.of("promptness/limit"), "file").items())
        for by_limit in [{row["setting"]: row.get("wall") for row in rows}]
    ]
    files = results.of("promptness/first")
    times = [row["first_valid"] for row in files if row["valid"]]
    spans = [duration(median(times)), duration(max(times))] if times else [NOTHING, NOTHING]
    return {
        "time-limit": table(["File, algorithm", *(f"Limit {duration(s)}" for s in LIMITS)], walls),
        "first-plan": table(
            ["Files", f"Valid within {FIRST_PLAN_SECONDS} s", "Median", "Longest"],
            [[len(files), len(times), *spans]] if files else [],
        ),
    }
