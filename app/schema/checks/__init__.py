"""The rules that span several objects of a request."""

from app.schema.checks.amounts import check_amounts
from app.schema.checks.prices import check_prices
from app.schema.checks.references import check_references
from app.schema.checks.search import check_search
from app.schema.checks.times import check_times
from app.schema.checks.travel import check_travel
from app.schema.faults import Findings
from app.schema.limits import Limits
from app.schema.problem import Problem


def check_problem(problem: Problem, limits: Limits) -> Findings:
    yield from check_references(problem)
    yield from check_times(problem)
    yield from check_amounts(problem)
    yield from check_prices(problem)
    yield from check_travel(problem, limits)
    yield from check_search(problem, limits)
