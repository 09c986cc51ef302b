"""Rules out, for a whole fleet at once, the vehicles that cannot serve an order even alone.

Scheduling every order left out on every vehicle would take minutes for a large fleet. These are
lower bounds only: they save trials, and a schedule has the last word.
"""

import numpy as np
from numpy.typing import NDArray

from app.planning.legs import stops_of
from app.solver.model import TOLERANCE, Legs, Model, Order, Stop

Floats = NDArray[np.float64]
_OPEN = -1  # the place of a start or an end that a vehicle does not have


class Screen:
    def __init__(self, model: Model) -> None:
        fleet = model.vehicles
        self._start = np.array([_OPEN if v.start is None else v.start for v in fleet])
        self._end = np.array([_OPEN if v.end is None else v.end for v in fleet])
        self._time = _FleetLegs(model, [v.time for v in fleet])
        self._distance = _FleetLegs(model, [v.distance for v in fleet])
        self._capacity = np.array([v.capacity or (np.inf,) * model.dimensions for v in fleet])
        self._shift_start, self._shift_end = np.array([v.shift for v in fleet]).T
        self._resting = np.array([sum(rest.duration for rest in v.breaks) for v in fleet])
        self._limits = np.array(
            [
                (v.max_duration, v.max_travel_time, v.max_distance, _or_unlimited(v.max_stops))
                for v in fleet
            ]
        ).T

    def excesses(self, order: Order) -> Floats:
        """A column for each vehicle; the rows are roads, capacity, time, ride time and limits."""
        stops = stops_of(order)
        path = [self._start, *(np.full_like(self._start, s.place) for s in stops), self._end]
        times, distances = self._time.along(path), self._distance.along(path)
        no_road = np.isinf(times).sum(axis=0)
        times, distances = (np.where(np.isinf(legs), 0.0, legs) for legs in (times, distances))
        work = [s.service + s.setup * (path[k] != s.place) for k, s in enumerate(stops)]

        late, clock = np.zeros(len(self._start)), self._shift_start
        for k, stop in enumerate(stops):
            clock = _work_starts(stop, clock + times[k])
            late += _excess(clock, stop.windows[-1][1] if stop.windows else np.inf)
            clock = clock + work[k]
        late += _excess(clock + times[-1], self._shift_end)

        ride = times[-2]
        if order.pickup and order.pickup.windows and order.delivery and order.delivery.windows:
            ride = np.maximum(
                ride, order.delivery.windows[0][0] - order.pickup.windows[-1][1] - work[0]
            )
        driving = times.sum(axis=0)
        duration = np.maximum(driving + self._resting, driving - times[-2] + ride) + sum(work)
        used = np.array([duration, driving, distances.sum(axis=0), np.full_like(late, len(stops))])
        return np.array(
            [
                no_road,
                _excess(np.array(order.amount or 0.0), self._capacity).sum(axis=1),
                late,
                _excess(ride, order.max_ride_time),
                _excess(used, self._limits).sum(axis=0),
            ]
        )


class _FleetLegs:
    def __init__(self, model: Model, legs: list[Legs]) -> None:
        indices = np.array([each.matrix for each in legs])
        self._users = [(model.matrices[index], indices == index) for index in np.unique(indices)]
        self._factors = np.array([each.factor for each in legs])

    def along(self, path: list[NDArray[np.int_]]) -> Floats:
        """A row for each leg, and a column for each vehicle."""
        origins, targets = np.array(path[:-1]), np.array(path[1:])
        legs = np.zeros(origins.shape)
        for matrix, users in self._users:
            np.copyto(legs, matrix[origins, targets], where=users)
        return np.where((origins == _OPEN) | (targets == _OPEN), 0.0, legs * self._factors)


def _work_starts(stop: Stop, arrivals: Floats) -> Floats:
    if not stop.windows:
        return arrivals
    opens, closes = np.array(stop.windows).T
    window = np.minimum(np.searchsorted(closes + TOLERANCE, arrivals), len(closes) - 1)
    starts: Floats = np.maximum(arrivals, opens[window])
    return starts


def _excess(value: Floats, limit: Floats | float) -> Floats:
    return np.where(value > limit + TOLERANCE, value - limit, 0.0)


def _or_unlimited(count: int | None) -> float:
    return np.inf if count is None else count
