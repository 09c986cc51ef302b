"""Tourwright as the benchmarks call it, from this checkout or from the baseline's commit."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import partial
from tempfile import TemporaryDirectory
from typing import Any, ParamSpec, TypeVar
from unittest.mock import patch

from app.solver import SearchOptions
from benchmarks.checker.audit import find_faults
from benchmarks.checker.rules import Rules
from benchmarks.checker.travel import Json
from benchmarks.problems.planted import plant
from benchmarks.servers.service import Service
from benchmarks.solvers import BASELINE, OURS, baseline, calls

JSON_HEADERS = {"Content-Type": "application/json"}

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class Solved:
    request: Json
    solution: Json
    wall: float
    first_valid: float | None = None  # seconds until a valid plan for all orders was published

    def figures(self) -> Json:
        rules, solution = Rules(self.request), self.solution
        if faults := find_faults(rules, solution):
            raise AssertionError(f"the checker refutes the solution: {faults[0]}")
        is_valid = solution["feasible"] and all(
            out["reason"] == "alternative" or rules.orders[out["order"]].penalty is not None
            for out in solution["unassigned"]
        )
        return {
            "valid": is_valid,
            "cost": solution["cost"],
            "wall": self.wall,
            "proved": solution["proven_optimal"],
        }


def is_complete(solution: Json) -> bool:
    return bool(solution["feasible"] and not solution["unassigned"])


def _version_of(function: Callable[P, T], solver: str) -> Callable[P, T]:
    """A function of `calls`, on our code or on the baseline's. Arguments go by position."""
    return partial(baseline.call, function.__name__) if solver == BASELINE else function


def solve_request(
    request: Json,
    good_enough: float | None = None,
    *,
    solver: str = OURS,
    streamed: bool = True,
    **options: Any,
) -> Solved:
    """If `streamed`, it reports each better plan, and stops at a valid one of `good_enough`."""
    request = request | {"options": {"seed": 1} | request.get("options", {}) | options}
    return Solved(request, *_version_of(calls.solve, solver)(request, good_enough, streamed))


def leaving_out(*parts: str) -> AbstractContextManager[object]:
    """Meanwhile, `auto` does without these. No request can ask for that."""
    kept = SearchOptions().parts.difference(parts)
    return patch("app.planning.solve.SearchOptions", partial(SearchOptions, parts=kept))


@contextmanager
def serving() -> Iterator[Service]:
    """A ready service with the default settings and an empty database."""
    with (
        TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite") as service,
    ):
        yield service.ready()


def post(service: Service, path: str, request: Json) -> Json:
    answer = service.client.post(path, json=request)
    if answer.is_error:
        raise RuntimeError(f"{path} answered {answer.status_code}: {answer.text}")
    return dict(answer.json())


def warm_up(solver: str = OURS) -> None:
    _version_of(calls.warm_up, solver)(plant(5, 100) | {"options": {"time_limit": 0.05}})
