"""Timed calls into whichever `app` is on the path. They take and give plain data.

Run as a script, it answers pickled calls from stdin for another commit's `app`. So it imports
nothing of the benchmarks, and only such names of `app` as those commits have.
"""

import gc
import json
import os
import pickle
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from pkgutil import resolve_name
from typing import Any

from app.planning.context import Context
from app.planning.solve import solve as solve_problem
from app.planning.translation import Translation
from app.schema.limits import Limits
from app.schema.reading import read_problem
from app.schema.solution import Solution

Json = dict[str, Any]
Plan = dict[str | int, list[tuple[str, Any]]]

# Where commit 65344c9 has the names that `app.solver` has offered since.
_EARLIER_NAMES = {
    "SearchOptions": "options:SearchOptions",
    "build_instance": "instance:build_instance",
    "run_search": "search:search",
    "warm_up": "search:warm_up",
}


def warm_up(request: Json) -> None:
    _from_solver("warm_up")()
    solve(request, None)
    gc.freeze()  # as the service does, or a full collection stalls a search for 70 ms


def solve(request: Json, good_enough: float | None) -> tuple[Json, float, float | None]:
    """The solution, the seconds that it took, and those until the first valid plan."""
    body = json.dumps(request).encode()
    first_valid, reached = None, False

    def note(solution: Solution) -> None:
        nonlocal first_valid, reached
        if solution.feasible and not solution.unassigned:
            first_valid = first_valid or time.perf_counter() - began
            reached = good_enough is not None and solution.cost <= good_enough

    began = time.perf_counter()
    problem = read_problem(body, Limits())
    time_spent = time.perf_counter() - began  # the service counts it against the limit too
    solution = solve_problem(
        problem,
        context=Context(max_threads=problem.options.threads, time_spent=time_spent),
        on_solution=note,
        should_stop=lambda: reached,
    )
    wall = time.perf_counter() - began
    note(solution)
    return solution.model_dump(mode="json"), wall, first_valid


def search_without(request: Json, part: str, seconds: float) -> Plan:
    """Each vehicle's stops, from a search that leaves one of its parts out."""
    parts = _from_solver("SearchOptions")().parts - {part}
    return _plan(request, _searcher(request)(seed=1, time_limit=seconds, parts=parts))


def time_steps(
    requests: Mapping[str, Json], seconds: float, seeds: Sequence[int]
) -> dict[str, Json]:
    """Each request's seconds a step of ruin and recreate, by seed, and its last `plan`.

    A search of one step shows what set-up and the first plan take, which is then left out. The
    requests take turns, so that a slow spell of the machine falls on all of them.
    """
    searchers = {name: _searcher(request) for name, request in requests.items()}
    timed: dict[str, Json] = {name: {"steps": []} for name in requests}
    for seed in seeds:
        for name, search in searchers.items():
            options = {"seed": seed, "parts": frozenset({"ruin_and_recreate"})}
            set_up = search(max_iterations=1, **options)
            whole = search(time_limit=set_up.elapsed + seconds, **options)
            steps = whole.iterations - set_up.iterations
            if steps < 1:
                raise RuntimeError(f"{name}: no step was made in {seconds} s")
            timed[name]["steps"].append((whole.elapsed - set_up.elapsed) / steps)
            timed[name]["plan"] = _plan(requests[name], whole)
    return timed


def process_id() -> int:
    return os.getpid()


def _from_solver(name: str) -> Any:
    offered = getattr(import_module("app.solver"), name, None)
    return offered or resolve_name(f"app.solver.{_EARLIER_NAMES[name]}")


def _searcher(request: Json) -> Callable[..., Any]:
    problem = read_problem(json.dumps(request).encode(), Limits())
    instance = _from_solver("build_instance")(Translation(problem, None).model)
    run_search, options = _from_solver("run_search"), _from_solver("SearchOptions")
    return lambda **given: run_search(instance, options(**given))


def _plan(request: Json, outcome: Any) -> Plan:
    return {
        vehicle["id"]: [(stop.type, request["orders"][stop.order]["id"]) for stop in stops]
        for vehicle, stops in zip(request["vehicles"], outcome.tours, strict=True)
    }


def _answer_calls() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    with suppress(EOFError):
        while True:
            name, arguments = pickle.load(sys.stdin.buffer)
            try:
                pickle.dump((None, globals()[name](*arguments)), answers)
            except Exception as error:  # as text, since its class may exist only in this commit
                pickle.dump((repr(error), None), answers)
            answers.flush()


if __name__ == "__main__":
    _answer_calls()
