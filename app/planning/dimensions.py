"""Converts between a request's amounts and the solver's, which are tuples."""

from math import inf

from app import solver
from app.planning.clock import tidy
from app.schema.faults import quote, suggest
from app.schema.problem import Problem
from app.schema.values import Amount


class Dimensions:
    """Those in which some order has an amount. A plain number is one dimension with no name."""

    def __init__(self, problem: Problem) -> None:
        self.names = _names([order.amount for order in problem.orders])
        self.count = len(self.names) or int(any(order.amount for order in problem.orders))
        limited = _names([vehicle.capacity for vehicle in problem.vehicles])
        self.warnings = [
            f"No vehicle's capacity names the dimension {quote(name)}, so it is unlimited."
            + suggest(name, limited)
            for name in self.names
            if name not in limited
        ]

    def read_amount(self, amount: Amount) -> solver.Amount:
        return self._read(amount, absent=0.0) if amount else ()

    def read_capacity(self, capacity: Amount | None) -> solver.Amount:
        return () if capacity is None else self._read(capacity, absent=inf)

    def _read(self, amount: Amount, absent: float) -> solver.Amount:
        if not isinstance(amount, dict):
            return (amount,) * self.count
        return tuple(amount.get(name, absent) for name in self.names)

    def write(self, load: solver.Amount) -> Amount:
        if self.names:
            return dict(zip(self.names, map(tidy, load), strict=False))
        return tidy(load[0]) if self.count else 0.0


def _names(amounts: list[Amount | None]) -> list[str]:
    named = (amount for amount in amounts if isinstance(amount, dict))
    return list(dict.fromkeys(name for amount in named for name in amount))
