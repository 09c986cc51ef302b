"""Amounts and capacities are all plain numbers or all named."""

from app.schema.faults import Findings, pointer
from app.schema.limits import MAX_DIMENSIONS
from app.schema.problem import Problem
from app.schema.values import composed


def check_amounts(problem: Problem) -> Findings:
    amounts = list(problem.amounts())
    dimensions: set[str] = set()
    for path, amount in amounts:
        first_path, first = amounts[0]
        if isinstance(amount, dict) != isinstance(first, dict):
            yield (
                path,
                "Amounts and capacities must all be numbers or all name their dimensions; "
                f"this one differs from {pointer(first_path)}.",
            )
        elif isinstance(amount, dict):
            dimensions.update(map(composed, amount))
            if len(dimensions) > MAX_DIMENSIONS:
                yield path, f"The problem has more dimensions than the limit, {MAX_DIMENSIONS}."
                return
