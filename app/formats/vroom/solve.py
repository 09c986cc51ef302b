"""Answers a request: load its travel, search or time its routes, and report."""

import time
from collections.abc import Callable
from math import inf

import polyline

from app.formats.vroom.answer import Answer, ComputingTimes, Route, Summary
from app.formats.vroom.day import Day
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.plan_mode.routes import planned_routes
from app.formats.vroom.report import totals_of, unassigned_in
from app.formats.vroom.request import FULL_EXPLORATION, Options, Request
from app.formats.vroom.search_mode.routes import Search
from app.formats.vroom.tasks import tasks_of
from app.formats.vroom.travel import load_travel
from app.formats.vroom.warnings import idle_fields
from app.planning.context import Context
from app.schema.limits import Limits
from app.solver import SearchOptions, default_time_limit
from app.travel.engines.engine import Engine
from app.travel.engines.errors import RoutingError
from app.travel.engines.paths import street_paths


def solve_vroom(
    request: Request,
    limits: Limits,
    context: Context,
    engine: Engine | None,
    *,
    seed: int = 0,
    max_iterations: int | None = None,
    on_progress: Callable[[float], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Answer:
    """Raises `VroomError`."""
    options = request.options
    began = time.perf_counter() - context.time_spent
    try:
        tasks = tasks_of(request)
        day = Day(request, tasks, load_travel(request, tasks, limits, engine, should_stop))
        loaded = time.perf_counter()
        if options.plan_mode:
            routes = planned_routes(day, context.time_ceiling, should_stop)
        else:
            search = Search(day, limits)
            spent = time.perf_counter() - began
            steering = SearchOptions(
                seed=seed,
                time_ceiling=min(_ceiling(options, len(tasks), spent), context.time_ceiling),
                time_spent=spent,
                max_iterations=max_iterations,
                threads=max(1, min(options.threads, context.max_threads)),
            )
            routes = search.best_routes(steering, on_progress, should_stop)
        solved = time.perf_counter()
        if options.geometry and engine:
            _add_geometry(day, routes, engine, should_stop)
    except RoutingError as error:
        raise VroomError(str(error), Code.ROUTING) from None

    times = ComputingTimes(
        loading=int(1000 * (loaded - began)),
        solving=int(1000 * (solved - loaded)),
        routing=int(1000 * (time.perf_counter() - solved)),
    )
    return _answer(day, list(routes.values()), times)


def _ceiling(options: Options, task_count: int, spent: float) -> float:
    """As in VROOM, `l` and `x` only ever shorten a search. It may also end sooner by itself."""
    ceiling = inf if options.limit is None else options.limit
    if options.exploration >= FULL_EXPLORATION:
        return ceiling
    usual = default_time_limit(task_count)
    return min(ceiling, spent + usual / 2.0 ** (FULL_EXPLORATION - options.exploration))


def _add_geometry(
    day: Day, routes: dict[int, Route], engine: Engine, should_stop: Callable[[], bool] | None
) -> None:
    for profile in day.travel.routed:
        own = [route for n, route in routes.items() if day.request.vehicles[n].profile == profile]
        tours = [[day.travel.coordinates_of(s) for s in r.steps if s.type != "break"] for r in own]
        for route, path in zip(own, street_paths(engine, profile, tours, should_stop), strict=True):
            route.geometry = polyline.encode(path, geojson=True)


def _answer(day: Day, routes: list[Route], times: ComputingTimes) -> Answer:
    unassigned = unassigned_in(day, routes)
    summary = Summary(
        **dict(totals_of(day, routes)),
        routes=len(routes),
        unassigned=len(unassigned),
        computing_times=times,
    )
    if not day.travel.reports_distance:
        summary.distance = None
        for route in routes:
            route.distance = None
            for step in route.steps:
                step.distance = None
    warnings = [*day.request.warnings, *idle_fields(day)]
    return Answer(summary=summary, unassigned=unassigned, routes=routes, warnings=warnings or None)
