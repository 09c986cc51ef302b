"""The solver's best routes, which break nothing."""

from collections.abc import Callable, Sequence

from app.formats.vroom.answer import Route
from app.formats.vroom.calls import calls_of
from app.formats.vroom.day import Day
from app.formats.vroom.errors import VroomError
from app.formats.vroom.report import route_of
from app.formats.vroom.search_mode.additions import with_additions
from app.formats.vroom.search_mode.alternatives import Alternatives
from app.formats.vroom.search_mode.problem import to_problem
from app.formats.vroom.search_mode.work_prices import with_work_prices
from app.formats.vroom.tasks import Plan, Task, given_plans
from app.formats.vroom.units import TICKS, rounded
from app.formats.vroom.violations import misplaced
from app.planning.translation import Translation
from app.schema.limits import Limits
from app.solver import (
    Scheduler,
    SearchOptions,
    StopRef,
    Tours,
    TourStop,
    build_instance,
    run_search,
)

_RULES = {
    "time_window": "time_windows",
    "shift": "time_window",
    "break": "breaks",
    "limit": "max_travel_time or max_distance",
}
"""VROOM's words for the solver's kinds of violation, where they differ."""


class Search:
    def __init__(self, day: Day, limits: Limits) -> None:
        self._day = day
        self.alternatives = Alternatives(day, limits)
        translation = Translation(to_problem(day, self.alternatives))
        model = with_additions(translation, day, self.alternatives)
        model = with_work_prices(model, day, self.alternatives, limits.max_matrix_cells)
        self._instance = build_instance(model)
        self._scheduler = Scheduler(self._instance)
        self._zero = translation.clock.read(0.0)

    def best_routes(
        self,
        options: SearchOptions,
        on_progress: Callable[[float], None] | None,
        should_stop: Callable[[], bool] | None,
    ) -> dict[int, Route]:
        tours = run_search(
            self._instance,
            options,
            hint=self._hint(),
            on_progress=on_progress,
            should_stop=should_stop,
        ).tours
        return {number: self.route(number, stops) for number, stops in enumerate(tours) if stops}

    def route(self, number: int, stops: Sequence[TourStop]) -> Route:
        vehicle = self._day.request.vehicles[number]
        breaks = vehicle.breaks_in_order
        start, *events, end = self._scheduler.schedule(number, stops).events
        tasks = (self.alternatives.task_at(stop) for stop in stops if isinstance(stop, StopRef))
        plan: Plan = [breaks[e.index] if e.type == "break" else next(tasks) for e in events]
        times = start.departure, *(event.start for event in events), end.arrival
        starts = [rounded((time - self._zero) * TICKS) for time in times]
        return route_of(self._day, vehicle, calls_of(self._day, number, plan), starts)

    def _hint(self) -> Tours | None:
        """The vehicles' `steps`, which VROOM takes only if they are valid."""
        request = self._day.request
        tours: list[list[StopRef]] = [[] for _ in request.vehicles]
        for number, plan in given_plans(request, self._day.tasks).items():
            tasks = [stop for stop in plan if isinstance(stop, Task)]
            if not tasks:
                continue
            tours[number] = [self.alternatives.stop_of(task, number) for task in tasks]
            events = self._scheduler.schedule(number, tours[number]).events
            causes = misplaced(request.vehicles[number], tasks).values()
            broken: list[str] = [cause for own in causes for cause in own]
            broken += [_RULES.get(kind, kind) for event in events for kind in event.violations]
            if broken:
                raise VroomError(f"/vehicles/{number}/steps: the route is invalid ({broken[0]})")
        return tours if any(tours) else None
