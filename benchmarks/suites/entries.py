"""Any solver on one file, scored by the checker."""

import importlib
import time
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, fields
from functools import partial

from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Case
from benchmarks.solvers import VERSIONS
from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem, to_plan, to_whole_numbers
from benchmarks.solvers.tourwright import leaving_out, solve_request


@dataclass(frozen=True)
class Setting:
    """A peer reads only the seconds."""

    seconds: float
    threads: int = 1
    algorithm: str = "auto"
    without: str | None = None  # a part of `auto`
    streamed: bool = False  # reports each better plan, as a job does

    def __str__(self) -> str:
        values = ((field, getattr(self, field.name)) for field in fields(self)[1:])
        changed = (f"{field.name}={value}" for field, value in values if value != field.default)
        return ", ".join([f"{self.seconds:g} s", *changed])


def entry(subject: str, case: Case, solver: str, setting: Setting, seed: int = 1) -> Run:
    measure = partial(_measure, case, solver, setting, seed)
    alone = setting.threads > 1
    return Run(subject, case.name, measure, setting.seconds, solver, str(setting), seed, alone)


def entries_of(results: Results, subject: str, solver: str, setting: Setting) -> list[Json]:
    wanted = solver, str(setting)
    return [row for row in results.of(subject) if (row["solver"], row["setting"]) == wanted]


def peer_search(
    peer: str, problem: WholeProblem, seconds: float, seed: int
) -> Callable[[], Routes]:
    adapter = importlib.import_module(f"benchmarks.solvers.peers.{peer}")
    if hasattr(adapter, "prepare"):
        return partial(adapter.prepare(problem, seconds, seed))
    return partial(adapter.solve, problem, seconds, seed)


def _measure(case: Case, solver: str, setting: Setting, seed: int) -> Json:
    solve = _ours if solver in VERSIONS else _peer
    figures = solve(case.request(), solver, setting, seed)
    return figures if case.derive else figures | {"best": case.best}


def _ours(request: Json, solver: str, setting: Setting, seed: int) -> Json:
    with leaving_out(setting.without) if setting.without else nullcontext():
        solved = solve_request(
            request,
            solver=solver,
            streamed=setting.streamed,
            time_limit=setting.seconds,
            threads=setting.threads,
            algorithm=setting.algorithm,
            seed=seed,
        )
    figures = solved.figures()
    if setting.streamed:
        figures |= {"orders": len(request["orders"]), "first_valid": solved.first_valid}
    return figures


def _peer(request: Json, peer: str, setting: Setting, seed: int) -> Json:
    rules = Rules(request)
    problem = to_whole_numbers(rules)
    search = peer_search(peer, problem, setting.seconds, seed)
    began = time.perf_counter()
    routes = search()
    figures: Json = {"wall": time.perf_counter() - began}
    try:
        score = score_plan(rules, to_plan(problem, routes))
    except ValueError as error:
        return figures | {"valid": False, "fault": str(error)[:100]}
    return figures | {"valid": score.complete_and_valid, "cost": score.cost}
