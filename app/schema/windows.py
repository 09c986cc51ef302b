"""Time windows, and the ways in which a list of them may be written."""

from functools import reduce
from itertools import pairwise
from operator import getitem
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from app.schema.faults import Path, quote
from app.schema.limits import MAX_WINDOWS
from app.schema.values import Time


def _expect_pair(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(f"Expected [from, to], not {quote(value)}.")
    return value


def _listed(windows: list[Any]) -> dict[Path, Any]:
    """Each window by its place in the list, which may hold blanks, or be a lone window itself."""
    if len(windows) == 2 and not any(isinstance(end, list | dict) for end in windows):
        return {(): windows}
    return {(k,): window for k, window in enumerate(windows) if window not in (None, [])}


def _read_windows(value: object) -> object:
    if not isinstance(value, list):
        return value
    if len(value) > MAX_WINDOWS:
        raise ValueError(f"{len(value)} time windows are more than the limit, {MAX_WINDOWS}.")
    return list(_listed(value).values())


Window = Annotated[tuple[Time | None, Time | None], BeforeValidator(_expect_pair)]
Windows = Annotated[
    list[Window],
    BeforeValidator(
        _read_windows,
        json_schema_input_type=Annotated[list[Window], Field(max_length=MAX_WINDOWS)] | Window,
    ),
]


def path_as_sent(path: Path, data: Any) -> Path:
    """A path into a problem, as a path into the request, whose windows may be numbered apart."""
    for depth, (key, number) in enumerate(pairwise(path)):
        if key == "time_windows" and isinstance(number, int):
            written = reduce(getitem, path[: depth + 1], data)
            return (*path[: depth + 1], *list(_listed(written))[number], *path[depth + 2 :])
    return path
