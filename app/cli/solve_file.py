"""What `tourwright solve` does: read, search, print."""

import argparse
import sys

from app.cli.itinerary import write_itinerary
from app.cli.plan_files import OutputError, check_outputs, write_outputs
from app.cli.running import PROBLEM_FLAGS, answer, as_json, content_of, searching, with_flags
from app.cli.sheets import means_sheets, problem_from_sheets
from app.cli.terminal import show
from app.cli.vroom_itinerary import write_routes
from app.formats.files import read_content, unpacked
from app.formats.text.rows import Json
from app.formats.vroom.errors import VroomError
from app.formats.vroom.reading import validate_request
from app.formats.vroom.solve import solve_vroom
from app.planning.evaluate import evaluate
from app.planning.solve import solve
from app.schema.problem import Evaluation, Problem
from app.schema.reading import is_vroom, validate
from app.settings import Settings


def solve_file(arguments: argparse.Namespace) -> int:
    def work(settings: Settings) -> str:
        check_outputs(arguments.output or (), [arguments.file, arguments.vehicles])
        content = unpacked(content_of(arguments.file), settings.max_body_bytes)
        if means_sheets(content, arguments):
            data = problem_from_sheets(content, arguments, settings)
            arguments.date = None  # the reading has settled it
        else:
            in_money = arguments.objective in (None, "cost")
            data = read_content(content, settings.job_limits, settings.max_body_bytes, in_money)
        return (_answer_vroom if is_vroom(data) else _answer)(data, arguments, settings)

    return answer(arguments.file, work)


def _answer(data: Json, arguments: argparse.Namespace, settings: Settings) -> str:
    model = Evaluation if data.get("tours") is not None else Problem
    problem = validate(model, with_flags(data, arguments), settings.job_limits)
    with searching(settings) as (context, should_stop, progress):
        if isinstance(problem, Evaluation):
            solution = evaluate(problem, context=context, should_stop=should_stop)
        else:
            solution = solve(
                problem,
                context=context,
                on_solution=progress.note_solution if sys.stderr.isatty() else None,
                on_progress=progress.note_progress,
                should_stop=should_stop,
            )
    printed = as_json(solution) if arguments.json else write_itinerary(solution)
    try:
        write_outputs(arguments.output or (), problem, solution)
    except OutputError:
        show(printed)  # so that the search was not for nothing
        raise
    return printed


def _answer_vroom(data: Json, arguments: argparse.Namespace, settings: Settings) -> str:
    for flag in (*PROBLEM_FLAGS, "algorithm", "output"):
        if getattr(arguments, flag) is not None:
            raise VroomError(f"--{flag} does not apply to a VROOM request")
    # The flags get the same checks as with any other problem.
    checked = validate(Problem, with_flags(Problem.example, arguments), settings.job_limits).options
    request = validate_request(data, settings.job_limits)
    request.options.limit = checked.time_limit or request.options.limit
    request.options.threads = arguments.threads or request.options.threads
    with searching(settings) as (context, should_stop, progress):
        routes = solve_vroom(
            request,
            settings.job_limits,
            context,
            settings.patient_engine,
            seed=(checked.seed or 0) % 2**63,
            max_iterations=checked.max_iterations,
            on_progress=progress.note_progress,
            should_stop=should_stop,
        )
    return as_json(routes, exclude_none=True) if arguments.json else write_routes(routes)
