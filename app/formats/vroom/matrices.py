"""The places and matrices of the solver's model."""

from collections.abc import Callable, Hashable

import numpy as np
from numpy.typing import NDArray

from app.formats.vroom.day import Day
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Vehicle
from app.formats.vroom.tasks import Task, ends_of
from app.formats.vroom.units import TICKS, pace
from app.solver.model import Legs

Matrix = NDArray[np.float64]


class Places:
    """Those of the travel matrices, unless some vehicle pays for work (`per_task_hour`).

    Work is charged on the leg that leads to it. So then tasks and ends get copies of their places,
    and a vehicle without a start sets out from an extra place that is no way from any other.
    """

    def __init__(self, day: Day) -> None:
        travel, vehicles = day.travel, day.request.vehicles
        self.are_copies = any(vehicle.costs.per_task_hour for vehicle in vehicles)
        self._nowhere = len(travel.places)
        self._numbers: dict[tuple[int, Hashable], int] = {}
        # Setup is saved by staying at a place, so the tasks there must go on sharing it.
        shared = {
            travel.place(t.site) for t in day.tasks if t.given.setup or t.given.setup_per_type
        }

        self.of_task: dict[Task, int] = {}
        for task in day.tasks:
            place = travel.place(task.site)
            self.of_task[task] = self._copy(place, None if place in shared else task)
        self.ends: list[tuple[int | None, int | None]] = []
        for number, vehicle in enumerate(vehicles):
            start, end = (
                s and day.required_place(vehicle, s) for s in ends_of(day.request, number)
            )
            if start is None and self.are_copies:
                start = self._nowhere
            self.ends.append(
                (
                    None if start is None else self._copy(start, None),
                    None if end is None else self._copy(end, "end"),
                )
            )

    def __len__(self) -> int:
        return len(self._numbers) if self.are_copies else self._nowhere

    def spread(self, matrix: Matrix) -> Matrix:
        """A travel matrix, between these places."""
        if not self.are_copies:
            return matrix
        originals = [place for place, _ in self._numbers]
        return np.pad(matrix, (0, 1))[np.ix_(originals, originals)]

    def _copy(self, place: int, owner: Hashable) -> int:
        if not self.are_copies:
            return place
        return self._numbers.setdefault((place, owner), len(self._numbers))


class Matrices:
    """Each is made when a vehicle first needs it. Each mix of rates has one."""

    def __init__(self, day: Day, places: Places, max_cells: int) -> None:
        self._day, self._places, self._max_cells = day, places, max_cells
        self._positions: dict[Hashable, int] = {}
        self.all: list[Matrix] = []

    def time(self, vehicle: Vehicle) -> Legs:
        durations = self._day.travel.profiles[vehicle.profile].durations
        return Legs(self._plain((vehicle.profile, "time"), durations), pace(vehicle))

    def distance(self, vehicle: Vehicle) -> Legs | None:
        distances = self._day.travel.profiles[vehicle.profile].distances
        if distances is None:
            return None
        return Legs(self._plain((vehicle.profile, "distance"), distances))

    def cost(self, vehicle: Vehicle) -> Legs:
        profile, rates = self._day.travel.profiles[vehicle.profile], vehicle.costs
        if profile.costs is None:
            ticks = pace(vehicle) if self._day.is_timed else TICKS / vehicle.speed_factor
            base, per_cell = profile.durations, ticks * rates.per_hour / 3600
            per_metre = TICKS * rates.per_km / 1000
            if not per_metre and not rates.per_task_hour:
                return Legs(self.time(vehicle).matrix, per_cell)
        else:
            base, per_cell, per_metre = profile.costs, TICKS, 0

        def mixed() -> Matrix:
            costs = base * per_cell
            if profile.distances is not None:
                costs += profile.distances * per_metre
            costs = self._places.spread(costs)
            if rates.per_task_hour:
                costs += self._work(vehicle) * (TICKS * rates.per_task_hour / 3600)
            return costs

        work = (vehicle.type, rates.per_task_hour) if rates.per_task_hour else None
        return Legs(self._position((vehicle.profile, per_cell, per_metre, work), mixed))

    def _work(self, vehicle: Vehicle) -> Matrix:
        """Seconds of work after each leg. Tasks that share a place count as their mean."""
        tasks, size = self._places.of_task, len(self._places)
        places = list(tasks.values())
        count = np.maximum(np.bincount(places, minlength=size), 1)
        setup = np.bincount(places, [task.setup(vehicle) for task in tasks], size) / count
        service = np.bincount(places, [task.service(vehicle) for task in tasks], size) / count
        work: Matrix = setup + service - np.diag(setup)
        return work

    def _plain(self, key: Hashable, matrix: Matrix) -> int:
        return self._position(key, lambda: self._places.spread(matrix))

    def _position(self, key: Hashable, make: Callable[[], Matrix]) -> int:
        if key not in self._positions:
            size = len(self._places)
            if (len(self.all) + 1) * size**2 > self._max_cells:
                raise VroomError(
                    f"/vehicles: too many different profiles and costs for {size} places",
                    Code.TOO_LARGE,
                )
            self._positions[key] = len(self.all)
            self.all.append(make())
        return self._positions[key]
