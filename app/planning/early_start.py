"""When a shift with no `from` begins: at 0, or with timestamps as early as it may need to."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from math import inf, isfinite, isinf
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from app.planning.clock import Clock
from app.planning.legs import leg, stops_of
from app.schema.problem import Problem
from app.solver import Break, Legs, Lines, Model, Rest, Stop, Vehicle
from app.travel.tables import Travel, faster

_Time = TypeVar("_Time", float, NDArray[np.float64])
_Paces = tuple[Legs, ...]
_Rests = tuple[Rest, ...]

_MOST_LEGS = 4_000_000  # to look at one by one; beyond that, a bound gives an earlier start


def with_early_starts(model: Model, problem: Problem, travel: Travel, clock: Clock) -> Model:
    """Gives a beginning to each shift that has none."""
    vehicles = list(model.vehicles)
    open_ended = [number for number, vehicle in enumerate(vehicles) if isinf(vehicle.shift[0])]
    early = EarlyStart(model) if open_ended and clock.has_timestamps else None
    for number in open_ended:
        vehicle, given = vehicles[number], problem.vehicles[number]
        start = min(clock.read(0.0), vehicle.shift[1])
        if early:
            traffic = travel.profiles[given.profile].traffic.values()
            start = early.of(vehicle, [faster(time, given.speed_factor) for time in traffic])
        vehicles[number] = replace(vehicle, shift=(start, vehicle.shift[1]))
    return replace(model, vehicles=vehicles)


class EarlyStart:
    """Early enough to reach any stop as its first window opens.

    A stop whose work may be done at any earlier time, but must be done by a deadline, has no such
    opening. Where there are several, the start leaves room for all of them. Every leg is taken at
    its slowest, and with all the rests that it could call for.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        orders = [stops_of(order) for order in model.orders]
        timed = [stops for stops in orders if any(stop.windows for stop in stops)] or orders
        self._first = np.array([stops[0].place for stops in timed], dtype=np.intp)
        self._last = np.array([stops[-1].place for stops in timed], dtype=np.intp)
        self._paired = np.array([len(stops) == 2 for stops in timed], dtype=np.bool_)
        self._first_work = np.array([_work(stops[0]) for stops in timed])
        self._first_due = np.array([_first_time(stops[0], model.margin) for stops in timed])
        self._last_due = np.array([_first_time(stops[-1], model.margin) for stops in timed])
        unopened = [stop for stops in timed for stop in stops if not _opens(stop)]
        self._unopened = np.array([stop.place for stop in unopened], dtype=np.intp)
        self._unopened_work = sum(map(_work, unopened))
        self._first_shift = min(
            filter(isfinite, (v.shift[0] for v in model.vehicles)), default=None
        )
        self._longest_into = cache(lambda index: _longest_into(model.matrices[index]))
        self._leave_by = cache(self._leave_for_each)
        ways = {(v.start, v.time, v.rests) for v in model.vehicles if isinf(v.shift[0])}
        self._is_rough = len(ways) * len(timed) > _MOST_LEGS

    def of(self, vehicle: Vehicle, traffic: Iterable[Legs]) -> float:
        # Of each matrix, the last factor is the largest.
        paces = tuple(Legs(*pace) for pace in dict(sorted([vehicle.time, *traffic])).items())
        if self._is_rough:
            start = self._leave_for_any(paces, vehicle.rests)
        else:
            start = self._leave_by(vehicle.start, paces, vehicle.rests)
        if isfinite(start):
            start -= self._room(vehicle, paces) if len(self._unopened) > 1 else 0.0
        elif self._first_shift is not None:
            start = self._first_shift
        else:
            start = vehicle.shift[1] - self._model.margin - self._room(vehicle, paces)
        reloads = (self._model.reloads[number] for number in vehicle.reloads)
        halts: list[Break | Stop] = [*vehicle.breaks, *reloads]
        for halt in halts:
            # Leaving early for a break `if_spanned` would only bring it about.
            if halt.windows and not (isinstance(halt, Break) and halt.if_spanned):
                way = max(leg(self._model, pace, vehicle.start, halt.place) for pace in paces)
                if isfinite(way):
                    due = _first_time(halt, self._model.margin)
                    start = min(start, due - _with_rests(vehicle.rests, way))
        return min(filter(isfinite, (start, vehicle.shift[1])), default=0.0)

    def _leave_for_each(self, place: int | None, paces: _Paces, rests: _Rests) -> float:
        approach = self._slowest(paces, place, self._first)
        between = self._first_work + self._slowest(paces, self._first, self._last)
        ride = np.where(self._paired, between, 0)
        with np.errstate(invalid="ignore"):  # no window less no road
            leave = np.fmin(
                self._first_due - _with_rests(rests, approach),
                self._last_due - _with_rests(rests, approach + ride),
            )
        return float(leave[np.isfinite(leave)].min(initial=inf))

    def _leave_for_any(self, paces: _Paces, rests: _Rests) -> float:
        """As if the earliest window lay at the end of the longest legs."""
        longest = max(self._longest_into(matrix).max() * factor for matrix, factor in paces)
        ride = self._first_work.max() + longest if self._paired.any() else 0.0
        due = min(self._first_due.min(), self._last_due.min())
        return float(due - _with_rests(rests, longest + ride))

    def _slowest(
        self, paces: _Paces, origins: NDArray[np.intp] | int | None, targets: NDArray[np.intp]
    ) -> NDArray[np.float64]:
        slowest = np.zeros(len(targets))
        if origins is None:
            return slowest
        for matrix, factor in paces:
            slowest = np.maximum(slowest, self._model.matrices[matrix][origins, targets] * factor)
        return slowest

    def _room(self, vehicle: Vehicle, paces: _Paces) -> float:
        """At least the time that the stops with no opening take, in any sequence."""
        longest = np.max([self._longest_into(matrix) * factor for matrix, factor in paces], axis=0)
        places = [vehicle.end, *(pause.place for pause in vehicle.breaks)]
        driving = longest[self._unopened].sum() + sum(longest[p] for p in places if p is not None)
        reloads = (self._model.reloads[number] for number in vehicle.reloads)
        reloading = max((longest[each.place] + each.service for each in reloads), default=0.0)
        busy = float(driving + len(self._unopened) * reloading) + self._unopened_work
        return _with_rests(vehicle.rests, busy + sum(pause.duration for pause in vehicle.breaks))


def _longest_into(matrix: NDArray[np.float64] | Lines) -> NDArray[np.float64]:
    """No leg into each place is longer."""
    if isinstance(matrix, Lines):
        if len(matrix) ** 2 > _MOST_LEGS:
            from_first = matrix[0, np.arange(len(matrix))]
            return np.asarray(from_first + from_first.max())  # by the triangle inequality
        matrix = matrix.matrix()
    return np.asarray(matrix.max(axis=0, initial=0.0, where=np.isfinite(matrix)))


def _with_rests(rests: _Rests, busy: _Time) -> _Time:
    """The shorter rests count as work for the longer ones."""
    for rest in sorted(rests, key=lambda rest: rest.duration):
        busy = busy + busy // rest.after * rest.duration
    return busy


def _work(stop: Stop) -> float:
    return stop.setup + stop.service


def _opens(stop: Stop) -> bool:
    return bool(stop.windows) and isfinite(stop.windows[0][0])


def _first_time(stop: Stop | Break, margin: float) -> float:
    if not stop.windows:
        return inf
    opens, closes = stop.windows[0]
    return opens if isfinite(opens) else closes - margin
