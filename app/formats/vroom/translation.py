"""A request as the solver's model."""

from collections.abc import Callable
from itertools import groupby

import numpy as np

from app import solver
from app.formats.vroom.day import Day
from app.formats.vroom.errors import VroomError
from app.formats.vroom.matrices import Matrices, Places
from app.formats.vroom.request import Vehicle
from app.formats.vroom.tasks import Task
from app.formats.vroom.units import TICKS, limit, shift_of, windows_of
from app.solver import Legs, Model, Order, Stop


def to_model(day: Day, max_cells: int) -> Model:
    places = Places(day)
    matrices = Matrices(day, places, max_cells)
    by_order = groupby(day.tasks, lambda task: task.ref.order)
    orders = [_order(day, list(tasks), places) for _, tasks in by_order]
    vehicles = [_vehicle(day, n, places, matrices) for n in range(len(day.request.vehicles))]
    return Model(matrices.all, vehicles, orders, day.request.dimensions, may_drop=True)


def _order(day: Day, tasks: list[Task], places: Places) -> Order:
    """A job, or both halves of a shipment. VROOM counts a shipment and its priority twice."""
    vehicles = day.request.vehicles
    eligible = {
        number: vehicle
        for number, vehicle in enumerate(vehicles)
        if all(day.can_serve(vehicle, task) for task in tasks)
    }
    stops = {t.ref.type: _stop(t, places, list(eligible.values())) for t in tasks}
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


def _stop(task: Task, places: Places, eligible: list[Vehicle]) -> Stop:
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
        place=places.of_task[task],
        site=places.site(task),
        windows=windows_of(task.given.time_windows),
        service=common("service_per_type", task.service),
        setup=common("setup_per_type", task.setup),
    )


def _vehicle(day: Day, number: int, places: Places, matrices: Matrices) -> solver.Vehicle:
    vehicle = day.request.vehicles[number]
    for position, rest in enumerate(vehicle.breaks):
        if rest.max_load and np.less(rest.max_load, vehicle.capacity).any():
            raise VroomError(
                f"/vehicles/{number}/breaks/{position}/max_load: "
                "not supported below the vehicle's capacity"
            )
    start, end = places.ends(number)
    resting = sum(rest.service for rest in vehicle.breaks)
    distance = matrices.distance(vehicle)
    return solver.Vehicle(
        start=start,
        end=end,
        capacity=tuple(vehicle.capacity),
        shift=shift_of(vehicle),
        fixed_cost=(vehicle.costs.fixed + resting * vehicle.costs.per_task_hour / 3600) * TICKS,
        time=matrices.time(vehicle),
        distance=distance or Legs(factor=0.0),
        cost=matrices.cost(vehicle),
        breaks=tuple(
            solver.Break(rest.service * TICKS, windows_of(rest.time_windows))
            for rest in vehicle.breaks_in_order
        ),
        max_travel_time=limit(vehicle.max_travel_time),
        max_distance=limit(vehicle.max_distance if distance else None, scale=1),
        max_stops=vehicle.max_tasks,
    )
