"""What the search pays for each rule: one problem with a rule that cannot bind, and without."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Case, Data, spread
from benchmarks.reporting.tables import NOTHING, gap_and_failures, table
from benchmarks.solvers.tourwright import solve_request

PATTERNS = ["planted/wide-n100-w2000*", "pdtsp/RBO00/KRO?199*", "li-lim/200/*"]
SECONDS = 1
AMPLE = 10**6
RULES: dict[str, dict[str, Json]] = {
    "None": {},
    "`max_distance`": {"vehicles": {"max_distance": AMPLE}},
    "`max_duration`": {"vehicles": {"max_duration": AMPLE}},
    "`max_ride_time`": {"orders": {"max_ride_time": AMPLE}},
    "`breaks`": {"vehicles": {"breaks": [{"duration": 1e-6}]}},
}


def runs(data: Data) -> Iterator[Run]:
    for pattern in PATTERNS:
        for case in spread(data.cases(pattern), 1):
            for rule in RULES:
                yield Run("rules", case.name, partial(_measure, case, rule), SECONDS, setting=rule)


def _measure(case: Case, rule: str) -> Json:
    request = case.request()
    for key, fields in RULES[rule].items():
        request[key] = [item | fields for item in request[key]]
    solved = solve_request(request, time_limit=SECONDS)
    iterations = solved.solution["search"]["iterations"]
    return solved.figures() | {"best": case.best, "iterations": iterations}


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [file, *(_cell(by_rule.get(rule, {})) for rule in RULES)]
        for file, of_file in sorted(group(results.of("rules"), "file").items())
        for by_rule in [{row["setting"]: row for row in of_file}]
    ]
    return {"rules": table(["File", *RULES], rows)}


def _cell(row: Json) -> str:
    return f"{gap_and_failures([row])}; {row['iterations']:,}" if "iterations" in row else NOTHING
