"""Converts between a request's amounts and the solver's, which are tuples."""

from math import inf

from app import solver
from app.planning.clock import tidy
from app.schema.faults import quote, suggest
from app.schema.problem import Problem
from app.schema.values import Amount, composed


class Dimensions:
    """Those in which some order has an amount. A plain number is one dimension with no name.

    They are sorted, so that the sequence of a request's keys has no say in the plan.
    """

    def __init__(self, problem: Problem) -> None:
        self._spellings = _names([order.amount for order in problem.orders])
        self.names = list(self._spellings.values())
        self.count = len(self.names) or int(any(order.amount for order in problem.orders))
        limited = _names([vehicle.capacity for vehicle in problem.vehicles])
        self.warnings = [
            f"No vehicle's capacity names the dimension {quote(name)}, so it is unlimited."
            + suggest(name, limited)
            for key, name in self._spellings.items()
            if key not in limited
        ]

    def read_amount(self, amount: Amount) -> solver.Amount:
        return self._read(amount, absent=0.0) if amount else ()

    def read_capacity(self, capacity: Amount | None) -> solver.Amount:
        return () if capacity is None else self._read(capacity, absent=inf)

    def _read(self, amount: Amount, absent: float) -> solver.Amount:
        if not isinstance(amount, dict):
            return (amount,) * self.count
        sizes = {composed(name): size for name, size in amount.items()}
        return tuple(sizes.get(key, absent) for key in self._spellings)

    def write(self, load: solver.Amount) -> Amount:
        if self.names:
            return dict(zip(self.names, map(tidy, load), strict=False))
        return tidy(load[0]) if self.count else 0.0


def _names(amounts: list[Amount | None]) -> dict[str, str]:
    """A spelling of each name that the request has, by its composed form."""
    names = {name for amount in amounts if isinstance(amount, dict) for name in amount}
    return dict(sorted((composed(name), name) for name in names))
