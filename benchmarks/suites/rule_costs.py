"""The time of a step of ruin and recreate with each rule, over that of a plain step."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.added_rules import PLAIN, RULES, with_each_rule
from benchmarks.problems.datasets import Case, Data
from benchmarks.problems.derived import without_fixed_costs
from benchmarks.reporting.tables import table
from benchmarks.solvers.tourwright import leaving_out, solve_request

SUBJECT = "rule-costs"
PATTERNS = ["li-lim/200/lr1*", "li-lim/200/lr2*", "li-lim/400/lrc1*"]
SEEDS = (1, 2, 3)
SECONDS = 0.25  # for each rule and seed
SET_UP_SECONDS = 0.15  # of both searches, roughly
PLAIN_ITERATIONS = 3000  # of the search whose solution gives the rules their limits


def runs(data: Data) -> Iterator[Run]:
    seconds = (SECONDS + SET_UP_SECONDS) * len(SEEDS) * (len(RULES) + 1)
    for case in data.one_of_each(PATTERNS):
        yield Run(SUBJECT, case.name, partial(_measure, case), seconds)


def _measure(case: Case) -> Json:
    request = without_fixed_costs(case.request())
    plain = solve_request(request, max_iterations=PLAIN_ITERATIONS, time_limit=60).solution
    return time_steps(with_each_rule(request, plain), SECONDS)


def time_steps(requests: dict[str, Json], seconds: float) -> Json:
    """The requests take turns, so that a slow spell of the machine falls on all of them.

    A search of one step shows what set-up and the first plan take, which is then left out.
    """
    microseconds: dict[str, list[float]] = {name: [] for name in requests}
    last = {}
    with leaving_out("nrpa", "dynamic_programme"):
        for seed, (name, request) in product(SEEDS, requests.items()):
            solve = partial(solve_request, request, streamed=False, seed=seed)
            set_up = solve(max_iterations=1).solution["search"]
            last[name] = solve(time_limit=set_up["elapsed"] + seconds)
            whole = last[name].solution["search"]
            if (steps := whole["iterations"] - set_up["iterations"]) < 1:
                raise RuntimeError(f"{name}: no step was made in {seconds} s")
            step = (whole["elapsed"] - set_up["elapsed"]) / steps
            microseconds[name].append(round(1e6 * step, 2))
    invalid = [name for name, solved in last.items() if not solved.figures()["valid"]]
    return {"microseconds": microseconds, "invalid": invalid}


def report(results: Results, images: Path) -> dict[str, str]:
    rows = sorted(results.of(SUBJECT), key=lambda row: row["file"])
    lines = [[row["file"], *(_cell(row, rule) for rule in (PLAIN, *RULES))] for row in rows]
    return {SUBJECT: table(["File", "Plain step", *(f"`{rule}`" for rule in RULES)], lines)}


def _cell(row: Json, rule: str) -> str:
    if "error" in row:
        return "failed"
    steps, plain = row["microseconds"][rule], row["microseconds"][PLAIN]
    if rule == PLAIN:
        return f"{median(plain):.1f} µs"
    ratio = median(step / base for step, base in zip(steps, plain, strict=True))
    return f"{ratio:.2f}" + (" (invalid)" if rule in row["invalid"] else "")
