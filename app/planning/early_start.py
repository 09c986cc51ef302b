"""When a shift with no `from` begins, in a problem with timestamps."""

from math import inf, isfinite

import numpy as np
from numpy.typing import NDArray

from app.planning.legs import stops_of
from app.solver import Model, Stop, Vehicle


class EarlyStart:
    """Early enough to reach any stop as its first window opens.

    A stop whose work may be done at any earlier time, but must be done by a deadline, has no such
    opening. Where there are several, the start leaves room for all of them.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        orders = [stops_of(order) for order in model.orders]
        timed = [stops for stops in orders if any(stop.windows for stop in stops)] or orders
        self._first = np.array([stops[0].place for stops in timed], dtype=np.intp)
        self._last = np.array([stops[-1].place for stops in timed], dtype=np.intp)
        self._paired = np.array([len(stops) == 2 for stops in timed], dtype=np.bool_)
        self._first_work = np.array([_work(stops[0]) for stops in timed])
        self._first_due = np.array([_first_time(stops[0]) for stops in timed])
        self._last_due = np.array([_first_time(stops[-1]) for stops in timed])
        unopened = [stop for stops in timed for stop in stops if not _opens(stop)]
        self._unopened = np.array([stop.place for stop in unopened], dtype=np.intp)
        self._unopened_work = sum(map(_work, unopened))
        self._longest_legs: dict[int, NDArray[np.float64]] = {}

    def of(self, vehicle: Vehicle) -> float:
        matrix, factor = self._model.matrices[vehicle.time.matrix], vehicle.time.factor
        approach = 0.0 if vehicle.start is None else matrix[vehicle.start, self._first] * factor
        ride = np.where(
            self._paired, self._first_work + matrix[self._first, self._last] * factor, 0
        )
        with np.errstate(invalid="ignore"):  # no window less no road
            leave = np.fmin(self._first_due, self._last_due - ride) - approach
        start = float(leave[np.isfinite(leave)].min(initial=inf))
        room = self._room(vehicle)
        if isfinite(start):
            start -= room if len(self._unopened) > 1 else 0.0
        else:
            shifts = (other.shift[0] for other in self._model.vehicles)
            start = min(filter(isfinite, shifts), default=vehicle.shift[1] - room)
        rests = (rest.windows[0] for rest in vehicle.breaks if rest.windows)
        bounds = (start, vehicle.shift[1], *(time for window in rests for time in window))
        return min(filter(isfinite, bounds), default=0.0)

    def _room(self, vehicle: Vehicle) -> float:
        """At least the time that the stops with no opening take, in any sequence."""
        index = vehicle.time.matrix
        if index not in self._longest_legs:
            matrix = self._model.matrices[index]
            self._longest_legs[index] = matrix.max(axis=0, initial=0.0, where=np.isfinite(matrix))
        longest = self._longest_legs[index]
        driving = longest[self._unopened].sum() + (
            0 if vehicle.end is None else longest[vehicle.end]
        )
        resting = sum(rest.duration for rest in vehicle.breaks)
        return float(driving) * vehicle.time.factor + resting + self._unopened_work


def _work(stop: Stop) -> float:
    return stop.setup + stop.service


def _opens(stop: Stop) -> bool:
    return bool(stop.windows) and isfinite(stop.windows[0][0])


def _first_time(stop: Stop) -> float:
    return min(filter(isfinite, stop.windows[0])) if stop.windows else inf
