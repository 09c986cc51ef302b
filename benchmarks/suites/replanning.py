"""One more order for a finished plan of about 200, against its cheapest insertion."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from math import inf
from pathlib import Path

from benchmarks.checker.audit import plan_of
from benchmarks.checker.rules import Id, Rules
from benchmarks.checker.scoring import Plan, score_plan, score_stops
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Case, Data
from benchmarks.reporting.tables import duration, table
from benchmarks.solvers.tourwright import solve_request

FILES = 6
FIRST_SECONDS = 1
SECONDS = 0.2


def runs(data: Data) -> Iterator[Run]:
    for case in data.sample(data.cases("li-lim/400/*"), FILES):
        yield Run("replanning", case.name, partial(_add_last_order, case), 5)


def _add_last_order(case: Case) -> Json:
    request = case.request()
    *earlier, new = request["orders"]
    before = solve_request(request | {"orders": earlier}, time_limit=FIRST_SECONDS).solution
    after = solve_request(request | {"initial_tours": before["tours"]}, time_limit=SECONDS)
    inserted = cheapest_insertion(Rules(request), plan_of(before), new["id"])
    return after.figures() | {"insertion": inserted}


def cheapest_insertion(rules: Rules, plan: Plan, order: Id) -> float:
    """The cost of the plan with a paired order added at its best valid positions."""
    least, best = inf, plan
    for vehicle in rules.vehicles.values():
        stops = plan.get(vehicle.id, [])
        before = score_stops(rules, vehicle, stops).cost if stops else -vehicle.fixed_cost
        for first, second in combinations(range(len(stops) + 2), 2):
            longer = list(stops)
            longer.insert(first, ("pickup", order))
            longer.insert(second, ("delivery", order))
            score = score_stops(rules, vehicle, longer)
            if not score.violations and score.cost - before < least:
                least, best = score.cost - before, {**plan, vehicle.id: longer}
    return score_plan(rules, best).cost if least < inf else inf


def report(results: Results, images: Path) -> dict[str, str]:
    rows = [
        [row["file"], f"{row['insertion']:,.1f}", f"{row['cost']:,.1f}", duration(row["wall"])]
        if row["valid"]
        else [row["file"], "", "invalid", ""]
        for row in results.of("replanning")
    ]
    return {"replanning": table(["File", "Cheapest insertion", "Tourwright", "Time"], rows)}
