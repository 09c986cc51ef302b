"""What `tourwright solve` does: read, search, print."""

import argparse
import sys
from pathlib import Path

from app.cli.itinerary import write_itinerary
from app.cli.terminal import ProgressLine, show, stop_on_interrupt
from app.formats.files import read_content
from app.formats.rows import Json
from app.planning.context import Context
from app.planning.evaluate import evaluate
from app.planning.solve import solve
from app.schema.faults import InvalidProblem
from app.schema.options import Options
from app.schema.problem import Evaluation, Problem
from app.schema.reading import validate
from app.schema.solution import Solution
from app.settings import Settings, SettingsError, load_settings
from app.solver.caching import is_compiled
from app.solver.search import warm_up
from app.travel.osrm.errors import RoutingError, StoppedError
from app.travel.streets import Streets

_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


def solve_file(arguments: argparse.Namespace) -> int:
    name = "stdin" if arguments.file == "-" else arguments.file
    try:
        settings = load_settings()
        data = read_content(_content(arguments.file), settings.job_limits)
        model = Evaluation if data.get("tours") is not None else Problem
        solution = _solve(
            validate(model, _with_flags(data, arguments), settings.job_limits), settings
        )
    except InvalidProblem as error:
        return _fail("\n".join(f"{name}: {line}" for line in str(error).split("\n")), _BAD_INPUT)
    except SettingsError as error:
        return _fail(str(error), _BAD_INPUT)
    except RoutingError as error:
        return _fail(str(error), _FAILED)
    except StoppedError:
        return _INTERRUPTED
    if arguments.json:
        show(solution.model_dump_json(indent=2, ensure_ascii=True))
    else:
        show(write_itinerary(solution))
    return 0


def _content(file: str) -> bytes:
    try:
        return sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        raise InvalidProblem.at((), f"{error.strerror}.") from None


def _with_flags(data: Json, arguments: argparse.Namespace) -> Json:
    """The schema checks a flag's value as it would the file's."""
    flags = {key: value for key, value in vars(arguments).items() if value is not None}
    options = data.get("options") or {}
    if isinstance(options, dict):
        options = options | {key: flags[key] for key in Options.model_fields if key in flags}
    return data | {"objective": flags.get("objective", data.get("objective")), "options": options}


def _solve(problem: Problem, settings: Settings) -> Solution:
    if not is_compiled():
        print("Compiling the solver. This takes about a minute, once.", file=sys.stderr)
    warm_up()
    with stop_on_interrupt() as should_stop, ProgressLine(sys.stderr) as progress:
        context = Context(
            max_threads=settings.max_threads,
            time_ceiling=settings.max_time_limit,
            router=Streets(settings.osrm, should_stop) if settings.osrm else None,
        )
        if isinstance(problem, Evaluation):
            return evaluate(problem, context=context)
        return solve(
            problem,
            context=context,
            on_solution=progress.note_solution if sys.stderr.isatty() else None,
            on_progress=progress.note_progress,
            should_stop=should_stop,
        )


def _fail(message: str, status: int) -> int:
    print(message, file=sys.stderr)
    return status
