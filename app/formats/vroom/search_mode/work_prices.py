"""`per_task_hour`. The solver has no price for work, so it is charged on the leg that leads to it.

For that, tasks at one place get copies of it where their times differ, and a vehicle without a
start sets out from an extra place that is no way from any other.
"""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.formats.vroom.day import Day
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.search_mode.alternatives import Alternatives, Times
from app.formats.vroom.tasks import Task
from app.formats.vroom.units import TICKS
from app.solver import Legs, Model, Order, Vehicle, filled


class _Copy(NamedTuple):
    original: int
    times: tuple[Times, ...]  # for each type of vehicle that pays for work


def with_work_prices(model: Model, day: Day, alternatives: Alternatives, max_cells: int) -> Model:
    if not any(vehicle.costs.per_task_hour for vehicle in day.request.vehicles):
        return model
    copies = _Copies(model, day)
    mixes: dict[tuple[Legs, str, int], int] = {}  # the matrix of each mix of prices
    vehicles = []
    for vehicle, given in zip(model.vehicles, day.request.vehicles, strict=True):
        cost = vehicle.cost
        if rate := given.costs.per_task_hour:
            cost = Legs(
                mixes.setdefault((cost, given.type, rate), len(model.matrices) + len(mixes))
            )
        vehicles.append(replace(copies.vehicle(vehicle), cost=cost))

    size = len(copies.originals)
    if (len(model.matrices) + len(mixes)) * size**2 > max_cells:
        raise VroomError(
            f"/vehicles: too many different profiles and costs for {size} places", Code.TOO_LARGE
        )
    matrices = [copies.spread(filled(matrix)) for matrix in model.matrices]
    matrices += [
        matrices[legs.matrix] * legs.factor + copies.work(kind) * (TICKS * rate / 3600)
        for legs, kind, rate in mixes
    ]
    orders = [
        copies.order(order, list(alternative.times))
        for order, alternative in zip(model.orders, alternatives.all, strict=True)
    ]
    return replace(model, matrices=matrices, vehicles=vehicles, orders=orders)


class _Copies:
    def __init__(self, model: Model, day: Day) -> None:
        payers = {each.type: each for each in day.request.vehicles if each.costs.per_task_hour}
        self._types = list(payers)
        self._nowhere = len(day.travel.places)
        self._of_task = {
            task: _Copy(
                day.travel.place(task.site), tuple(Times.of(task, v) for v in payers.values())
            )
            for task in day.tasks
        }
        ends = {end for vehicle in model.vehicles for end in (vehicle.start, vehicle.end)}
        no_work = (Times(),) * len(payers)
        idle = {_Copy(end, no_work) for end in (*ends, self._nowhere) if end is not None}
        self._all = sorted({*idle, *self._of_task.values()})  # so a place's copies are adjacent
        self.originals = [copy.original for copy in self._all]

    def vehicle(self, vehicle: Vehicle) -> Vehicle:
        start = self._nowhere if vehicle.start is None else vehicle.start
        return replace(
            vehicle,
            start=self._first(start),
            end=None if vehicle.end is None else self._first(vehicle.end),
        )

    def order(self, order: Order, tasks: list[Task]) -> Order:
        for task in tasks:
            copy, side = self._of_task[task], task.ref.type
            site = range(self._first(copy.original), bisect_right(self.originals, copy.original))
            stop = replace(getattr(order, side), place=bisect_left(self._all, copy), site=site)
            order = replace(order, **{side: stop})
        return order

    def spread(self, matrix: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.pad(matrix, (0, 1))[np.ix_(self.originals, self.originals)]

    def work(self, vehicle_type: str) -> NDArray[np.float64]:
        """Seconds of work after each leg."""
        position = self._types.index(vehicle_type)
        setup, service = np.array([copy.times[position] for copy in self._all], dtype=float).T
        is_elsewhere = np.not_equal.outer(self.originals, self.originals)
        work: NDArray[np.float64] = service + setup * is_elsewhere
        return work

    def _first(self, original: int) -> int:
        """At a vehicle's start or end, that is the copy without work."""
        return bisect_left(self.originals, original)
