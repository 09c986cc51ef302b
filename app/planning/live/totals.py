"""The figures and the costs of a whole day's tour, of which the solver sees only the rest."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from app.planning.clock import Clock
from app.planning.dimensions import Dimensions
from app.planning.live.entries import Entry
from app.planning.prices import overtime_worked
from app.schema.problem import Problem
from app.schema.solution import ViolationKind
from app.schema.values import Amount
from app.schema.vehicles import Vehicle


class Totals(NamedTuple):
    departure: float
    finish: float
    travel_time: float = 0.0
    distance: float = 0.0
    stops: int = 0
    reloads: int = 0

    @property
    def duration(self) -> float:
        return self.finish - self.departure


def totals_of(entries: Sequence[Entry]) -> Totals:
    last = entries[-1]
    return Totals(
        departure=entries[0].departure,
        finish=last.arrival if last.type == "position" else last.departure,
        travel_time=sum(max(b.arrival - a.departure, 0.0) for a, b in pairwise(entries)),
        distance=sum(entry.distance or 0.0 for entry in entries),
        stops=sum(entry.order is not None for entry in entries),
        reloads=sum(entry.type == "reload" for entry in entries),
    )


def running_costs(problem: Problem, vehicle: Vehicle, totals: Totals) -> dict[str, float]:
    """What the objective charges. A makespan is no one tour's."""
    figures = {
        "distance": totals.distance,
        "travel_time": totals.travel_time,
        "duration": totals.duration,
    }
    if rates := vehicle.costs:
        return {
            "distance": rates.per_distance * totals.distance,
            "travel_time": rates.per_travel_time * totals.travel_time,
            "duration": rates.per_duration * totals.duration,
            "stops": rates.per_stop * totals.stops,
        }
    return {part: figure for part, figure in figures.items() if part == problem.objective}


def vehicle_costs(
    problem: Problem, vehicle: Vehicle, clock: Clock, totals: Totals
) -> dict[str, float]:
    costs = running_costs(problem, vehicle, totals) | {"fixed": vehicle.fixed_cost}
    if overtime := vehicle.overtime:
        worked = overtime_worked(vehicle, clock, totals.finish, totals.duration)
        costs["overtime"] = overtime.cost * worked
    return costs


def overruns(vehicle: Vehicle, clock: Clock, totals: Totals) -> dict[ViolationKind, float]:
    """The excess of each kind of violation that a tour's last stop holds."""
    limits = (
        (totals.duration, vehicle.max_duration),
        (totals.travel_time, vehicle.max_travel_time),
        (totals.distance, vehicle.max_distance),
        (totals.stops, vehicle.max_stops),
        (totals.reloads, vehicle.max_reloads),
    )
    return {
        "shift": totals.finish - clock.read_window(vehicle.shift)[1],
        "limit": sum(max(used - limit, 0.0) for used, limit in limits if limit is not None),
    }


def peak_share(vehicle: Vehicle, loads: Iterable[Amount], dimensions: Dimensions) -> float:
    capacity = dimensions.read_capacity(vehicle.capacity)
    pairs = (
        pair for load in loads for pair in zip(dimensions.read_amount(load), capacity, strict=False)
    )
    return max((amount / room for amount, room in pairs if 0 < room < inf), default=0.0)
