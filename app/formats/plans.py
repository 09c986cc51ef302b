"""The files that a plan can be written as."""

from collections.abc import Callable

from pydantic import ValidationError

from app.formats.geojson import to_geojson
from app.formats.sheets.plans.writing import write_csv, write_xlsx
from app.schema.decoding import decode_json
from app.schema.faults import Fault, InvalidProblem, pointer, quote
from app.schema.job import JobProblem
from app.schema.limits import MAX_DIMENSIONS, Limits
from app.schema.problem import Problem
from app.schema.reading import validate
from app.schema.solution import Solution

WRITERS: dict[str, Callable[[Problem, Solution], bytes]] = {
    "csv": write_csv,
    "xlsx": write_xlsx,
    "geojson": lambda problem, solution: to_geojson(problem, solution).model_dump_json().encode(),
    "json": lambda _, solution: solution.model_dump_json(indent=2).encode() + b"\n",
}


def read_solved(body: bytes, limits: Limits) -> tuple[Problem, Solution]:
    """A client's `{"problem", "solution"}`. The solution's figures are taken as they are."""
    data = decode_json(body, limits)
    if not isinstance(data, dict) or data.keys() != {"problem", "solution"}:
        raise InvalidProblem.at((), "Expected an object with just `problem` and `solution`.")
    try:
        problem = validate(JobProblem, data["problem"], limits)
        solution = Solution.model_validate(data["solution"])
    except InvalidProblem as refusal:
        faults = [Fault(f"/problem{each.pointer}", each.detail) for each in refusal.faults]
        raise InvalidProblem(faults) from None
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        raise InvalidProblem(
            [Fault(pointer(("solution", *first["loc"])), f"{first['msg']}.")]
        ) from None
    ids = {order.id for order in problem.orders}
    for number, entry in enumerate(solution.unassigned):
        if entry.order not in ids:
            path = ("solution", "unassigned", number, "order")
            raise InvalidProblem.at(path, f"The problem has no order {quote(entry.order)}.")
    stops = sum(1 + len(tour.stops) for tour in solution.tours) + len(solution.unassigned)
    if len(solution.tours) > len(problem.vehicles) or stops > limits.max_listed_stops:
        raise InvalidProblem.at(("solution", "tours"), "There are more than the problem allows.")
    loads = (stop.load for tour in solution.tours for stop in tour.stops)
    if len({name for load in loads if isinstance(load, dict) for name in load}) > MAX_DIMENSIONS:
        raise InvalidProblem.at(("solution", "tours"), "The loads have too many dimensions.")
    return problem, solution
