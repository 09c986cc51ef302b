"""The files that `--output` names."""

import os
from collections.abc import Iterable
from pathlib import Path

from app.formats.geojson import NoCoordinatesError
from app.formats.plans import WRITERS
from app.schema.problem import Problem
from app.schema.solution import Solution


class OutputError(Exception):
    pass


def check_outputs(files: Iterable[str], inputs: Iterable[str | None]) -> None:
    """Before the search, which may be long."""
    read = [Path(file) for file in inputs if file and Path(file).exists()]
    for path in map(Path, files):
        if _kind(path) not in WRITERS:
            endings = ", ".join(f".{kind}" for kind in WRITERS)
            raise OutputError(f"--output {path}: Its name must end in one of {endings}.")
        if not os.access(path.parent, os.W_OK) or not path.parent.is_dir() or path.is_dir():
            raise OutputError(f"--output {path}: No file can be written there.")
        if path.exists() and any(map(path.samefile, read)):
            raise OutputError(f"--output {path}: That would overwrite the input.")


def write_outputs(files: Iterable[str], problem: Problem, solution: Solution) -> None:
    """Writes all that it can."""
    failures = []
    for path in map(Path, files):
        try:
            path.write_bytes(WRITERS[_kind(path)](problem, solution))
        except NoCoordinatesError as error:
            failures.append(f"--output {path}: {error}")
        except OSError as error:
            failures.append(f"--output {path}: {error.strerror}.")
    if failures:
        raise OutputError("\n".join(failures))


def _kind(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
