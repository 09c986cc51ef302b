"""A problem's prices in the solver's terms."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from app import solver
from app.planning.clock import Clock
from app.schema.prices import Balance, Lateness, Overtime
from app.schema.problem import Problem
from app.schema.vehicles import Vehicle
from app.solver import Legs, Workload

_ON_TIME = solver.Lateness()


def with_prices(
    model: solver.Vehicle, problem: Problem, vehicle: Vehicle, clock: Clock, *, has_traffic: bool
) -> solver.Vehicle:
    by_distance = part_of_legs(problem, vehicle) == "distance"
    legs = model.distance if by_distance else model.time
    model = replace(model, fixed_cost=vehicle.fixed_cost, cost=legs)
    if rates := vehicle.costs:
        model = replace(
            model,
            cost=Legs(legs.matrix, legs.factor * (rates.per_distance or rates.per_travel_time)),
            per_travel_time=rates.per_travel_time if rates.per_distance else 0.0,
            per_duration=rates.per_duration,
            per_stop=rates.per_stop,
        )
    if has_traffic and not by_distance and problem.objective in ("travel_time", "cost"):
        # A leg's time is then not known beforehand, so the time really driven is paid instead.
        rate = rates.per_travel_time if rates else 1.0
        model = replace(model, cost=Legs(legs.matrix, 0.0), per_travel_time=rate)
    if overtime := vehicle.overtime:
        model = replace(
            model,
            per_overtime=overtime.cost,
            overtime_after=inf if overtime.after is None else overtime.after,
            overtime_from=overtime_from(vehicle, overtime, clock),
        )
    return model


def overtime_from(vehicle: Vehicle, overtime: Overtime, clock: Clock) -> float:
    """Read as the end of a window, so that a clock time in a night shift is on the next day."""
    return clock.read_window((vehicle.shift[0], overtime.from_))[1]


def overtime_worked(vehicle: Vehicle, clock: Clock, finish: float, duration: float) -> float:
    """Of a finished tour. Only time on duty counts."""
    if not (overtime := vehicle.overtime):
        return 0.0
    if overtime.after is not None:
        return max(duration - overtime.after, 0.0)
    return min(max(finish - overtime_from(vehicle, overtime, clock), 0.0), duration)


def read_lateness(lateness: Lateness | None, windows: Sequence[solver.Window]) -> solver.Lateness:
    if lateness is None or lateness.max == 0 or not windows or windows[-1][1] == inf:
        return _ON_TIME
    most = inf if lateness.max is None else lateness.max
    return solver.Lateness(most, lateness.cost, lateness.fee)


def read_balance(balance: Balance | None) -> solver.Balance | None:
    return solver.Balance(Workload[balance.by.upper()], balance.cost) if balance else None


def part_of_legs(problem: Problem, vehicle: Vehicle) -> str:
    by_distance = problem.objective == "distance" or (vehicle.costs and vehicle.costs.per_distance)
    return "distance" if by_distance else "travel_time"
