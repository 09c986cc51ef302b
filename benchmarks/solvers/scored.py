"""Any solver on one file, scored by the checker."""

import importlib
import time
from collections.abc import Callable
from functools import partial

from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import OURS, Run
from benchmarks.problems.datasets import Case
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.peers.whole_numbers import to_plan, to_whole_numbers
from benchmarks.solvers.tourwright import solve_request

SOLVERS = {OURS: "Tourwright", **PEERS}


def entry(suite: str, case: Case, solver: str, seconds: float) -> Run:
    return Run(suite, case.name, partial(_measure, case, solver, seconds), seconds, solver, seconds)


def peer_attempts(case: Case, peer: str) -> Callable[[float], Json]:
    """Converts the problem once, off the clock, and then solves it under any time limit."""
    solve = importlib.import_module(f"benchmarks.solvers.peers.{peer}").solve
    rules = Rules(case.request())
    problem = to_whole_numbers(rules)

    def attempt(seconds: float) -> Json:
        began = time.perf_counter()
        routes = solve(problem, seconds, seed=1)
        wall = time.perf_counter() - began
        try:
            score = score_plan(rules, to_plan(rules, problem, routes))
        except ValueError as error:
            return {"valid": False, "wall": wall, "fault": str(error)[:100]}
        return {"valid": score.complete_and_valid, "cost": score.cost, "wall": wall}

    return attempt


def _measure(case: Case, solver: str, seconds: float) -> Json:
    if solver == OURS:
        figures = solve_request(case.request(), time_limit=seconds).figures()
    else:
        figures = peer_attempts(case, solver)(seconds)
    return figures | {"best": case.best}
