"""From a request's bytes to a problem that has passed every check."""

from itertools import islice
from typing import Any, TypeVar

from pydantic import ValidationError

from app.schema.checks import check_problem
from app.schema.decoding import decode_json
from app.schema.faults import Fault, Findings, InvalidProblem, Path, pointer, quote
from app.schema.limits import Limits, too_many
from app.schema.problem import Evaluation, Problem
from app.schema.windows import path_as_sent
from app.schema.wording import describe_errors

_MAX_FAULTS = 50
_OWNERS: dict[object, str] = {"orders": "Order", "vehicles": "Vehicle"}

P = TypeVar("P", bound=Problem)


def read_problem(body: bytes, limits: Limits) -> Problem:
    return validate(Problem, decode_json(body, limits), limits)


def read_evaluation(body: bytes, limits: Limits) -> Evaluation:
    return validate(Evaluation, decode_json(body, limits), limits)


def validate(model: type[P], data: object, limits: Limits) -> P:
    """Raises `InvalidProblem` with the faults of the first stage that finds any."""
    if not isinstance(data, dict):
        raise InvalidProblem.at((), "Expected an object with `vehicles` and `orders`.")
    _refuse(_check_counts(data, limits), data)
    try:
        problem = model.model_validate(data)
    except ValidationError as error:
        raise InvalidProblem(_faults(describe_errors(error, model), data)) from None
    _refuse(check_problem(problem, limits), data)
    return problem


def _check_counts(data: dict[str, Any], limits: Limits) -> Findings:
    """Runs on the plain data, before any memory is spent on models."""
    network = data.get("network")
    edges = network.get("edges") if isinstance(network, dict) else None
    for path, items, limit in (
        (("orders",), data.get("orders"), limits.max_orders),
        (("vehicles",), data.get("vehicles"), limits.max_vehicles),
        (("network", "edges"), edges, limits.max_edges),
    ):
        if isinstance(items, list) and len(items) > limit:
            yield path, too_many(path[-1], len(items), limit)


def _refuse(findings: Findings, data: dict[str, Any]) -> None:
    if faults := _faults(findings, data):
        raise InvalidProblem(faults)


def _faults(findings: Findings, data: dict[str, Any]) -> list[Fault]:
    return [
        Fault(pointer(path_as_sent(path, data)), _owner(path, data) + detail)
        for path, detail in islice(findings, _MAX_FAULTS)
    ]


def _owner(path: Path, data: dict[str, Any]) -> str:
    """Names the order or vehicle in which a fault lies."""
    if len(path) < 2 or path[0] not in _OWNERS:
        return ""
    owner = data[str(path[0])][path[1]]
    if not isinstance(owner, dict) or not isinstance(owner.get("id"), str | int):
        return ""
    return f"{_OWNERS[path[0]]} {quote(owner['id'])}: "
