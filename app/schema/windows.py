"""Time windows, and the ways in which they may be written."""

from functools import reduce
from operator import getitem
from typing import Annotated, Any

from pydantic import WithJsonSchema

from app.schema.effort import Effort, read_with_effort
from app.schema.faults import PartError, Path, quote
from app.schema.limits import MAX_WINDOWS
from app.schema.times import TIME_SCHEMAS, Time, read_time
from app.schema.values import without_nulls

_NAMED_ENDS = (("from", "to"), ("start", "end"))
_LONE_TIMES = "from", "available_from", "placed_at", "now", "free_from", "departure"
_Ends = tuple[Time | None, Time | None]


def _keys(window: object) -> tuple[int, int] | tuple[str, str]:
    """Where a window has its two ends."""
    if isinstance(window, list | tuple) and len(window) == 2:
        return 0, 1
    if isinstance(window, dict) and len(window) <= 2 * len(_NAMED_ENDS):
        given = without_nulls(window) if None in window.values() else window
        for keys in _NAMED_ENDS:
            if len(given) == (keys[0] in given) + (keys[1] in given):
                return keys
    raise ValueError(
        f'Expected [from, to], {{"from", "to"}} or {{"start", "end"}}, not {quote(window)}.'
    )


def _read_window(window: Any, effort: Effort) -> _Ends:
    key, second = (0, 1) if type(window) is list and len(window) == 2 else _keys(window)
    opens, closes = (window.get(key), window.get(second)) if key else window
    try:
        opens = None if opens is None else read_time(opens, effort)
        key = second
        return opens, None if closes is None else read_time(closes, effort)
    except ValueError as error:
        raise PartError.within((key,), error) from None


def _listed(windows: Any) -> list[tuple[int | None, Any]]:
    """Each window by its place in the list, which may hold blanks, or be a lone window itself."""
    if not isinstance(windows, list):
        return [(None, windows)] if windows != {} else []
    if len(windows) == 1 and windows[0]:  # as most are
        return [(0, windows[0])]
    if len(windows) > MAX_WINDOWS:
        raise ValueError(f"{len(windows)} time windows are more than the limit, {MAX_WINDOWS}.")
    if len(windows) == 2 and not any(isinstance(end, list | dict) for end in windows):
        return [(None, windows)]
    return [each for each in enumerate(windows) if each[1] or each[1] not in (None, [], {})]


def _path(place: int | None) -> Path:
    return () if place is None else (place,)


def _read_windows(value: object, effort: Effort) -> list[_Ends]:
    windows = []
    for place, window in _listed(value):
        try:
            windows.append(_read_window(window, effort))
        except ValueError as error:
            raise PartError.within(_path(place), error) from None
    return windows


_END = {"anyOf": [*TIME_SCHEMAS, {"type": "null"}]}
_PAIR = {"type": "array", "items": _END, "minItems": 2, "maxItems": 2}
# Pairs, or the ends of a lone one. Generated clients cannot tell two kinds of list apart.
_PAIRS = {"type": "array", "items": {"anyOf": [_PAIR, *_END["anyOf"]]}, "maxItems": MAX_WINDOWS}

Window = Annotated[_Ends, read_with_effort(_read_window), WithJsonSchema(_PAIR)]
Windows = Annotated[list[_Ends], read_with_effort(_read_windows), WithJsonSchema(_PAIRS)]


def path_of_end(window: Path, end: int) -> Path:
    """Of a problem's `windows`, where a time that stands alone has no ends to point at."""
    return window if window[-1] in _LONE_TIMES else (*window, end)


def path_as_sent(path: Path, data: Any) -> Path:
    """A path into a problem, as a path into the request, whose windows may be written otherwise."""
    if path[:2] == ("quote", "slots") and len(path) == 4:
        return (*path[:3], _keys(reduce(getitem, path[:3], data))[int(path[3])])
    for depth, key in enumerate(path[:-1], start=1):
        if key in ("time_windows", "shift"):
            window, place, rest = reduce(getitem, path[:depth], data), None, path[depth:]
            if key == "time_windows":
                (place, window), rest = _listed(window)[int(rest[0])], rest[1:]
            return (*path[:depth], *_path(place), *(_keys(window)[int(end)] for end in rest))
    return path
