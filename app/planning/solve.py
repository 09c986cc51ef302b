"""Solves a problem: translate it, search, and report."""

import secrets
import time
from collections.abc import Callable

from app.planning.addresses import with_coordinates
from app.planning.context import DEFAULT_CONTEXT, Context
from app.planning.geometry import with_geometry
from app.planning.hints import Hint
from app.planning.live.hints import starting_tours
from app.planning.live.remainder import Remainder
from app.planning.live.report import DayReporter
from app.planning.report import Reporter, serves_any
from app.planning.translation import Translation
from app.schema.limits import MAX_POLICY_BYTES, policy_bytes
from app.schema.problem import Problem
from app.schema.solution import ROUTERS, Search, Solution
from app.solver import (
    Instance,
    NrpaOptions,
    Outcome,
    Scheduler,
    SearchOptions,
    Tours,
    build_instance,
    run_search,
)


def solve(
    problem: Problem,
    *,
    context: Context = DEFAULT_CONTEXT,
    resume: Solution | None = None,
    on_solution: Callable[[Solution], None] | None = None,
    on_progress: Callable[[float], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """The best solution that the search finds before it ends or `should_stop`.

    `resume` is a solution of an earlier, interrupted run of the same problem.
    """
    problem = with_coordinates(problem, context, should_stop)
    began = time.perf_counter()
    translate = Remainder if problem.live else Translation
    translation = translate(problem, context.router, should_stop)
    overrun = 0.0
    if translation.travel.source in ROUTERS:
        began = time.perf_counter()  # a slow server must not use up the search's time
    elif translation.travel.source == "network" and problem.options.time_limit:
        # Nor must the quickest paths of a large network: they count for half the limit at most.
        overrun = max(0.0, time.perf_counter() - began - problem.options.time_limit / 2)
        began += overrun
    instance = build_instance(translation.model)
    reporter: Reporter
    if isinstance(translation, Remainder):
        reporter, hint = DayReporter(translation, instance), starting_tours(translation, resume)
    else:
        reporter, hint = Reporter(translation, instance), None
        if problem.initial_tours:
            given = Hint(translation, problem.initial_tours)
            reporter.warnings += given.warnings(_broken_tours(instance, given.tours))
            hint = given.tours
        if resume is not None:
            hint = Hint(translation, resume.tours).tours

    seed = _choose_seed(problem, resume)
    options = _search_options(problem, context, seed, time.perf_counter() - began)

    def report(outcome: Outcome) -> Solution:
        summary = Search(
            algorithm=options.algorithm,
            seed=seed,
            threads=options.threads,
            rollouts=outcome.rollouts,
            iterations=outcome.iterations,
            elapsed=round(outcome.elapsed + overrun, 6),
            found_by=outcome.found_by,
            stopped_by=outcome.stopped_by,
        )
        return reporter.solution(outcome.tours, summary, proven_optimal=outcome.proven_optimal)

    outcome = run_search(
        instance,
        options,
        hint=hint,
        on_improvement=(lambda better: on_solution(report(better))) if on_solution else None,
        on_progress=on_progress,
        should_stop=should_stop,
    )
    return with_geometry(report(outcome), problem, context.router)


def _broken_tours(instance: Instance, tours: Tours) -> list[int]:
    used = {number: stops for number, stops in enumerate(tours) if serves_any(stops)}
    scheduler = Scheduler(instance)
    schedules = {number: scheduler.schedule(number, stops) for number, stops in used.items()}
    return [
        vehicle
        for vehicle, schedule in schedules.items()
        if schedule.missing_roads or any(event.violations for event in schedule.events)
    ]


def _choose_seed(problem: Problem, resume: Solution | None) -> int:
    if problem.options.seed is not None:
        return problem.options.seed
    return resume.search.seed if resume and resume.search else secrets.randbits(31)


def _search_options(problem: Problem, context: Context, seed: int, spent: float) -> SearchOptions:
    options = problem.options
    threads = min(options.threads, context.max_threads)
    if options.algorithm == "nrpa":  # `auto` runs it only on small problems
        needed = policy_bytes(problem.stop_count, options.nrpa.level)
        threads = min(threads, MAX_POLICY_BYTES // max(1, needed))
    return SearchOptions(
        seed=seed % 2**63,
        time_limit=options.time_limit,
        time_ceiling=context.time_ceiling,
        time_spent=context.time_spent + spent,
        max_iterations=options.max_iterations,
        threads=max(1, threads),
        algorithm=options.algorithm,
        nrpa=NrpaOptions(**options.nrpa.model_dump()),
    )
