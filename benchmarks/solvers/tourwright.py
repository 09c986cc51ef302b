"""Tourwright as the benchmarks call it: from a request's bytes to a checked solution."""

import gc
import json
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from tempfile import TemporaryDirectory
from typing import Any

from app import solver
from app.planning.context import Context
from app.planning.solve import solve
from app.schema.limits import Limits
from app.schema.reading import read_problem
from app.schema.solution import Solution
from benchmarks.checker.audit import find_faults
from benchmarks.checker.rules import Rules
from benchmarks.checker.travel import Json
from benchmarks.problems.planted import plant
from benchmarks.servers.service import Service

JSON_HEADERS = {"Content-Type": "application/json"}


@dataclass(frozen=True)
class Solved:
    request: Json
    solution: Json
    wall: float
    first_valid: float | None  # seconds until a valid plan for all orders was published

    def figures(self) -> Json:
        if faults := find_faults(Rules(self.request), self.solution):
            raise AssertionError(f"the checker refutes the solution: {faults[0]}")
        return {
            "valid": self.solution["feasible"] and not self.solution["unassigned"],
            "cost": self.solution["cost"],
            "wall": self.wall,
            "proved": self.solution["proven_optimal"],
        }


def solve_request(request: Json, good_enough: float | None = None, **options: Any) -> Solved:
    """Stops early at a valid plan that costs no more than `good_enough`."""
    request = request | {"options": {"seed": 1} | request.get("options", {}) | options}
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
    solution = solve(
        problem,
        context=Context(max_threads=options.get("threads", 1), time_spent=time_spent),
        on_solution=note,
        should_stop=lambda: reached,
    )
    wall = time.perf_counter() - began
    note(solution)
    return Solved(request, solution.model_dump(mode="json"), wall, first_valid)


@contextmanager
def serving() -> Iterator[Service]:
    """A ready service with the default settings and an empty database."""
    with (
        TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite") as service,
    ):
        yield service.ready()


def warm_up() -> None:
    solver.warm_up()
    solve_request(plant(5, 100), time_limit=0.05)
    gc.freeze()  # as the service does, or a full collection stalls a search for 70 ms
