"""What the commands that search share: their input, the solver's start, and exit statuses."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import BaseModel

from app.cli.plan_files import OutputError
from app.cli.sheets import in_flags
from app.cli.terminal import ProgressLine, show, stop_on_interrupt
from app.formats.sheets.exchange import InvalidSheets
from app.formats.text.rows import Json
from app.formats.vroom.errors import Code, VroomError
from app.geocoding.geocoder import GeocodingError
from app.planning.context import Context
from app.schema.effort import collect_seldom
from app.schema.faults import InvalidProblem, printable
from app.schema.options import Options
from app.settings import Settings, SettingsError, load_settings
from app.solver import is_compiled, warm_up
from app.travel.engines.errors import RoutingError
from app.travel.stopping import StoppedError
from app.travel.streets import Streets

_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130
PROBLEM_FLAGS = ("objective", "date", "timezone")


def answer(file: str, work: Callable[[Settings], str]) -> int:
    """Prints what `work` gives, or why it failed. Returns the exit status."""
    name = "stdin" if file == "-" else printable(file)
    try:
        output = work(load_settings())
    except VroomError as error:
        return _fail(f"{name}: {error}", _FAILED if error.code == Code.ROUTING else _BAD_INPUT)
    except InvalidSheets as error:
        return _fail(in_flags(str(error)), _BAD_INPUT)
    except InvalidProblem as error:
        return _fail("\n".join(f"{name}: {fault}" for fault in error.faults), _BAD_INPUT)
    except (SettingsError, OutputError) as error:
        return _fail(str(error), _BAD_INPUT)
    except (GeocodingError, RoutingError) as error:
        return _fail(str(error), _FAILED)
    except StoppedError:
        return _INTERRUPTED
    show(output)
    return 0


def content_of(file: str) -> bytes:
    try:
        return sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
    except OSError as error:
        raise InvalidProblem.at((), f"{error.strerror}.") from None


def with_flags(data: Json, arguments: argparse.Namespace) -> Json:
    """The schema checks a flag's value as it would the file's."""
    flags = {key: value for key, value in vars(arguments).items() if value is not None}
    options = data.get("options") or {}
    if isinstance(options, dict):
        options = options | {key: flags[key] for key in Options.model_fields if key in flags}
    return data | {key: flags[key] for key in PROBLEM_FLAGS if key in flags} | {"options": options}


@contextmanager
def searching(settings: Settings) -> Iterator[tuple[Context, Callable[[], bool], ProgressLine]]:
    if not is_compiled():
        print("Compiling the solver. This takes a minute or two, once.", file=sys.stderr)
    warm_up()
    collect_seldom()
    with stop_on_interrupt() as should_stop, ProgressLine(sys.stderr) as progress:
        engine = settings.patient_engine
        context = Context(
            max_threads=settings.max_threads,
            time_ceiling=settings.max_time_limit,
            router=Streets(engine, should_stop) if engine else None,
            geocoder=settings.geocoder("command"),
            on_lookups=progress.note_lookups,
        )
        yield context, should_stop, progress


def as_json(model: BaseModel, exclude_none: bool = False) -> str:
    return model.model_dump_json(indent=2, ensure_ascii=True, exclude_none=exclude_none)


def _fail(message: str, status: int) -> int:
    print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr)
    return status
