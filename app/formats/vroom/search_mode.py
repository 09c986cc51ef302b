"""VROOM's default mode: the solver's best routes, which break nothing."""

from collections.abc import Callable, Sequence

from app.formats.vroom.answer import Route
from app.formats.vroom.calls import calls_of
from app.formats.vroom.day import Day
from app.formats.vroom.errors import VroomError
from app.formats.vroom.report import route_of
from app.formats.vroom.tasks import Plan, Task, given_plans
from app.formats.vroom.violations import misplaced
from app.solver import Instance, SearchOptions, StopRef, Tours, TourStop, run_search, schedule_tour

_RULES = {
    "time_window": "time_windows",
    "shift": "time_window",
    "break": "breaks",
    "limit": "max_travel_time or max_distance",
}
"""VROOM's words for the solver's kinds of violation, where they differ."""


def searched_routes(
    day: Day,
    instance: Instance,
    options: SearchOptions,
    on_progress: Callable[[float], None] | None,
    should_stop: Callable[[], bool] | None,
) -> dict[int, Route]:
    outcome = run_search(
        instance,
        options,
        hint=_hint(day, instance),
        on_progress=on_progress,
        should_stop=should_stop,
    )
    return {
        number: timed_route(day, instance, number, stops)
        for number, stops in enumerate(outcome.tours)
        if stops
    }


def timed_route(day: Day, instance: Instance, number: int, stops: Sequence[TourStop]) -> Route:
    vehicle = day.request.vehicles[number]
    breaks = vehicle.breaks_in_order
    start, *events, end = schedule_tour(instance, number, stops).events
    tasks = (day.task_at[stop] for stop in stops if stop != "break")
    plan: Plan = [breaks[e.index] if e.type == "break" else next(tasks) for e in events]
    starts = [start.departure, *(event.start for event in events), end.arrival]
    return route_of(day, vehicle, calls_of(day, number, plan), starts)


def _hint(day: Day, instance: Instance) -> Tours | None:
    """The vehicles' `steps`, which VROOM takes only if they are valid."""
    tours: list[list[StopRef]] = [[] for _ in day.request.vehicles]
    for number, plan in given_plans(day.request, day.tasks).items():
        tasks = [stop for stop in plan if isinstance(stop, Task)]
        if not tasks:
            continue
        vehicle = day.request.vehicles[number]
        tours[number] = [task.ref for task in tasks]
        events = schedule_tour(instance, number, tours[number]).events
        broken: list[str] = [c for causes in misplaced(vehicle, tasks).values() for c in causes]
        broken += [_RULES.get(kind, kind) for event in events for kind in event.violations]
        if broken:
            raise VroomError(f"/vehicles/{number}/steps: the route is invalid ({broken[0]})")
    return tours if any(tours) else None
