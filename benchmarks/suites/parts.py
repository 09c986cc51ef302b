"""What each part of the search contributes: `auto` with one part left out."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from app.planning.translation import Translation
from app.schema.limits import Limits
from app.schema.reading import read_problem
from app.solver import SearchOptions, build_instance, run_search
from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Case, Data
from benchmarks.reporting.tables import gap_and_failures, table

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
    problem = read_problem(json.dumps(request).encode(), Limits())
    parts = frozenset(part for part in SearchOptions().parts if part != left_out)
    instance = build_instance(Translation(problem, None).model)
    outcome = run_search(instance, SearchOptions(seed=1, time_limit=SECONDS, parts=parts))
    plan = {
        vehicle.id: [(stop.type, problem.orders[stop.order].id) for stop in stops]
        for vehicle, stops in zip(problem.vehicles, outcome.tours, strict=True)
    }
    score = score_plan(Rules(request), plan)
    return {"valid": score.complete_and_valid, "cost": score.cost, "best": case.best}


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [name, *(gap_and_failures(by_part.get(part, [])) for part in LEFT_OUT)]
        for name in SETS
        if (by_part := group(results.of(f"parts/{name}"), "setting"))
    ]
    return {"parts": table(["Set", *LEFT_OUT.values()], rows)}
