"""A request as the solver's model."""

from collections.abc import Callable, Hashable
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from app.formats.vroom.day import Day
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Vehicle
from app.formats.vroom.tasks import Task, ends_of
from app.formats.vroom.units import TICKS, limit, pace, shift_of, windows_of
from app.solver import model
from app.solver.model import Legs, Model, Order, Stop

Matrix = NDArray[np.float64]


def to_model(day: Day, max_cells: int) -> Model:
    orders = [
        _order(day, list(tasks)) for _, tasks in groupby(day.tasks, lambda task: task.ref.order)
    ]
    matrices = _Matrices(day, max_cells)
    vehicles = [_vehicle(day, number, matrices) for number in range(len(day.request.vehicles))]
    return Model(matrices.all, vehicles, orders, day.request.dimensions, may_drop=True)


def _order(day: Day, tasks: list[Task]) -> Order:
    """A job, or both halves of a shipment. VROOM counts a shipment and its priority twice."""
    vehicles = day.request.vehicles
    eligible = {
        number: vehicle
        for number, vehicle in enumerate(vehicles)
        if all(day.can_serve(vehicle, task) for task in tasks)
    }
    stops = {task.ref.type: _stop(day, task, list(eligible.values())) for task in tasks}
    first = tasks[0]
    return Order(
        pickup=stops.get("pickup"),
        delivery=stops.get("delivery"),
        amount=tuple(first.loads if "pickup" in stops else first.unloads),
        returned=tuple(first.loads) if "pickup" not in stops and any(first.loads) else (),
        priority=first.priority * len(tasks),
        weight=len(tasks),
        vehicles=None if len(eligible) == len(vehicles) else frozenset(eligible),
    )


def _stop(day: Day, task: Task, eligible: list[Vehicle]) -> Stop:
    def common(key: str, time_for: Callable[[Vehicle], int]) -> int:
        asked = eligible if getattr(task.given, key) else eligible[:1]
        times = {time_for(vehicle) for vehicle in asked}
        if len(times) > 1:
            raise VroomError(
                f"{task.pointer}/{key}: not supported where the time differs between the "
                "vehicles that have the skills for the task"
            )
        return max(times, default=0) * TICKS

    return Stop(
        place=day.travel.place(task.site),
        windows=windows_of(task.given.time_windows),
        service=common("service_per_type", task.service),
        setup=common("setup_per_type", task.setup),
    )


def _vehicle(day: Day, number: int, matrices: "_Matrices") -> model.Vehicle:
    vehicle = day.request.vehicles[number]
    for position, rest in enumerate(vehicle.breaks):
        if rest.max_load and np.less(rest.max_load, vehicle.capacity).any():
            raise VroomError(
                f"/vehicles/{number}/breaks/{position}/max_load: "
                "not supported below the vehicle's capacity"
            )
    start, end = (
        day.required_place(vehicle, site) if site else None for site in ends_of(day.request, number)
    )
    resting = sum(rest.service for rest in vehicle.breaks)
    distance = matrices.distance(vehicle)
    return model.Vehicle(
        start=matrices.nowhere if start is None else start,
        end=end,
        capacity=tuple(vehicle.capacity),
        shift=shift_of(vehicle),
        fixed_cost=(vehicle.costs.fixed + resting * vehicle.costs.per_task_hour / 3600) * TICKS,
        time=matrices.time(vehicle),
        distance=distance or Legs(factor=0.0),
        cost=matrices.cost(vehicle),
        breaks=tuple(
            model.Break(rest.service * TICKS, windows_of(rest.time_windows))
            for rest in vehicle.breaks_in_order
        ),
        max_travel_time=limit(vehicle.max_travel_time),
        max_distance=limit(vehicle.max_distance if distance else None, scale=1),
        max_stops=vehicle.max_tasks,
    )


class _Matrices:
    """The model's matrices, each made when a vehicle first needs it. Each mix of rates has one."""

    def __init__(self, day: Day, max_cells: int) -> None:
        self._day = day
        self._max_cells = max_cells
        self._positions: dict[Hashable, int] = {}
        self.all: list[Matrix] = []
        # Work is charged on the leg that leads to it, so a vehicle with no start that pays for
        # work sets out from an extra place, which is no way from any other.
        pays = any(vehicle.costs.per_task_hour for vehicle in day.request.vehicles)
        self.nowhere = len(day.travel.places) if pays else None

    def time(self, vehicle: Vehicle) -> Legs:
        durations = self._day.travel.profiles[vehicle.profile].durations
        return Legs(self._position((vehicle.profile, "time"), lambda: durations), pace(vehicle))

    def distance(self, vehicle: Vehicle) -> Legs | None:
        distances = self._day.travel.profiles[vehicle.profile].distances
        if distances is None:
            return None
        return Legs(self._position((vehicle.profile, "distance"), lambda: distances))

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
            if rates.per_task_hour:
                costs = np.pad(costs, (0, 1))
                costs += self._work(vehicle) * (TICKS * rates.per_task_hour / 3600)
            return costs

        work = (vehicle.type, rates.per_task_hour) if rates.per_task_hour else None
        return Legs(self._position((vehicle.profile, per_cell, per_metre, work), mixed))

    def _work(self, vehicle: Vehicle) -> Matrix:
        """Seconds of work after each leg. Tasks that share a place count as their mean."""
        tasks, size = self._day.tasks, len(self._day.travel.places) + 1
        places = [self._day.travel.place(task.site) for task in tasks]
        count = np.maximum(np.bincount(places, minlength=size), 1)
        setup = np.bincount(places, [task.setup(vehicle) for task in tasks], size) / count
        service = np.bincount(places, [task.service(vehicle) for task in tasks], size) / count
        work: Matrix = setup + service - np.diag(setup)
        return work

    def _position(self, key: Hashable, make: Callable[[], Matrix]) -> int:
        if key not in self._positions:
            size = len(self._day.travel.places) + (self.nowhere is not None)
            if (len(self.all) + 1) * size**2 > self._max_cells:
                raise VroomError(
                    f"/vehicles: too many different profiles and costs for {size} places",
                    Code.TOO_LARGE,
                )
            matrix = make()
            self._positions[key] = len(self.all)
            self.all.append(matrix if len(matrix) == size else np.pad(matrix, (0, 1)))
        return self._positions[key]
