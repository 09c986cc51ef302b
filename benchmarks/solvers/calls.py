"""Timed calls into whichever `app` is on the path. They take and give plain data.

Run as a script, it answers pickled calls from stdin for another commit's `app`. So it imports
nothing of the benchmarks.
"""

import gc
import json
import pickle
import sys
import time
from contextlib import suppress
from typing import Any

from app import solver
from app.planning.context import Context
from app.planning.solve import solve as solve_problem
from app.schema.limits import Limits
from app.schema.reading import read_problem
from app.schema.solution import Solution

Json = dict[str, Any]


def warm_up(request: Json) -> None:
    solver.warm_up()
    solve(request, None, True)
    gc.freeze()  # as the service does, or a full collection stalls a search for 70 ms


def solve(
    request: Json, good_enough: float | None, streamed: bool
) -> tuple[Json, float, float | None]:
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
        on_solution=note if streamed else None,
        should_stop=lambda: reached,
    )
    wall = time.perf_counter() - began
    note(solution)
    return solution.model_dump(mode="json"), wall, first_valid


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
