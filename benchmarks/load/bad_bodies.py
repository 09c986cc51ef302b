"""Bodies that must be refused, each made to cost as much as it can within the default limits.

`BAD_BODIES[name](size)` builds one of at most `size` bytes, once unpacked.
"""

import gzip
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from math import isqrt
from typing import Any

LARGEST = 128 * 2**20
PROBLEM_ROUTES = ("/v1/solve", "/v1/jobs", "/v1/evaluate")
VROOM_ROUTES = ("/vroom",)

_SLOT = "<slot>"
_MARGIN = 2000  # bytes for what surrounds the bulk
_VAN = {"id": 1, "start": {"index": 0}}
_ORDER = {"id": 1, "delivery": {"location": {"index": 0}}}
_PROBLEM = {"vehicles": [_VAN], "orders": [_ORDER], "matrix": {"durations": [[0]]}}
_TWICE = _PROBLEM | {"vehicles": [_VAN, _VAN]}  # a fault that is found only after all is read
_JOB = {"id": 1, "location_index": 0}
_REQUEST = {"vehicles": [{"id": 1, "start_index": 0}], "jobs": [_JOB], "matrix": [[0]]}
_JOB_TWICE = _REQUEST | {"jobs": [_JOB, _JOB]}


@dataclass(frozen=True)
class BadBody:
    content: bytes
    routes: tuple[str, ...] = PROBLEM_ROUTES
    headers: dict[str, str] = field(default_factory=dict)


def _body(frame: dict[str, Any], bulk: bytes) -> BadBody:
    """The frame, with the bulk in its slot."""
    content = _dump(frame).replace(_dump(_SLOT), bulk)
    return BadBody(content, VROOM_ROUTES if "jobs" in frame else PROBLEM_ROUTES)


def _packed(body: BadBody) -> BadBody:
    return BadBody(gzip.compress(body.content, 6), body.routes, {"Content-Encoding": "gzip"})


def _anywhere(content: bytes, **headers: str) -> BadBody:
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    return BadBody(content, PROBLEM_ROUTES + VROOM_ROUTES, named)


def _dump(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _list(item: bytes, size: int, most: int = LARGEST) -> bytes:
    count = min(most, (size - _MARGIN) // (len(item) + 1))
    return b"[" + (item + b",") * (count - 1) + item + b"]"


def _joined(items: Iterable[bytes], size: int, brackets: bytes = b"[]") -> bytes:
    """As many as fit."""
    taken, left = [], size - _MARGIN
    for item in items:
        if (left := left - len(item) - 1) < 0:
            break
        taken.append(item)
    return brackets[:1] + b",".join(taken) + brackets[1:]


def _keys(value: bytes, size: int, count: int) -> bytes:
    return _joined((b'"k%d":%s' % (n, value) for n in range(count)), size, b"{}")


def _text(size: int, first: str = "") -> bytes:
    return b'"' + first.encode() + b"x" * (size - _MARGIN) + b'"'


def _matrix(cell: bytes, size: int, last: bytes | None = None) -> bytes:
    side = isqrt((size - _MARGIN) // (len(cell) + 1)) - 2
    row = b"[" + (cell + b",") * (side - 1)
    return b"[" + (row + cell + b"],") * (side - 1) + row + (last or cell) + b"]]"


def _matrix_of_different_texts(size: int) -> bytes:
    side = isqrt(size // 16)
    rows = (b",".join(b'"%d min"' % (r * side + c) for c in range(side)) for r in range(side))
    return b"[[" + b"],[".join(rows) + b"]]"


def _durations(frame: dict[str, Any], matrix: bytes) -> BadBody:
    return _body(frame | {"matrix": _SLOT if "jobs" in frame else {"durations": _SLOT}}, matrix)


def _orders(size: int, fields: Callable[[int], dict[str, Any]], **problem: object) -> BadBody:
    """Two vehicles have one id, whatever else is wrong."""
    orders = (_dump(_ORDER | {"id": n} | fields(n)) for n in range(2500))
    return _body(_TWICE | problem | {"orders": _SLOT}, _joined(orders, size))


def _stop(windows: Iterable[object]) -> dict[str, Any]:
    return {"location": {"index": 0}, "time_windows": list(windows)}


def _stamped(form: str) -> Callable[[int], dict[str, Any]]:
    """Both stops have all the windows that they may, and no two times are the same."""

    def stop(number: int) -> dict[str, Any]:
        first = datetime(2027, 6, 1, tzinfo=UTC) + timedelta(seconds=200 * number)
        times = [f"{first + timedelta(seconds=s):{form}}" for s in range(200)]
        return _stop(zip(times[::2], times[1::2], strict=True))

    return lambda number: {"pickup": stop(2 * number), "delivery": stop(2 * number + 1)}


def _meta(bulk: bytes) -> BadBody:
    return _body(_TWICE | {"orders": [_ORDER | {"meta": {"a": _SLOT}}]}, bulk)


def _edges(size: int) -> BadBody:
    edge = b'{"from":"n%d","to":"n%d","duration":1,"distance":1,"one_way":true}'
    edges = _joined((edge % (n, n + 1) for n in range(200_000)), size)
    van, order = (
        {"id": 1, "start": {"node": "n0"}},
        {"id": 1, "pickup": {"location": {"node": "x"}}},
    )
    return _body({"vehicles": [van], "orders": [order], "network": {"edges": _SLOT}}, edges)


def _breaks(size: int) -> BadBody:
    rest = {"duration": 1} | {f"k{n}": 1 for n in range(63)}
    vans = _list(_dump(_VAN | {"breaks": [rest] * 20}), size, 500)
    return _body(_PROBLEM | {"vehicles": _SLOT}, vans)


def _jobs(size: int, fields: dict[str, Any]) -> BadBody:
    """All have one id."""
    return _body(_REQUEST | {"jobs": _SLOT}, _list(_dump(_JOB | fields), size, 2500))


def _in_job(key: str, bulk: bytes) -> BadBody:
    return _body(_REQUEST | {"jobs": [_JOB, _JOB | {key: _SLOT}]}, bulk)


_MILLION = 10**6
_WRONG_WINDOWS = {"delivery": _stop([["early", "late"]] * 100)}
_SKILLS = {"skills": [f"s{n}" for n in range(1000)]}
_A_STOP = b'{"type":"break"}'

BAD_BODIES: dict[str, Callable[[int], BadBody]] = {
    # Not JSON, or not readable
    "deep nesting": lambda size: _anywhere(b"[" * size),
    "white space": lambda size: _anywhere(b" \n" * (size // 2)),
    "a string with no end": lambda size: _anywhere(b'{"a":"' + b"\\n" * (size // 2 - 3)),
    "a last byte that is not UTF-8": lambda size: _anywhere(
        "ü".encode() * (size // 2 - 1) + b"\xfc"
    ),
    "UTF-16": lambda size: _anywhere(("[" + "1," * (size // 4 - 2)).encode("utf-16")),
    "a NUL at the end": lambda size: _meta(_text(size)[:-1] + b'\\u0000"'),
    "gzip of numbers for orders": lambda size: _packed(
        _body(_PROBLEM | {"orders": _SLOT}, _list(b"1.5", size))
    ),
    "gzip past the limit": lambda size: _anywhere(
        gzip.compress(b" " * size) * 100, content_encoding="gzip"
    ),
    "gzip of empty members": lambda size: _anywhere(
        gzip.compress(b"") * (size // 20), content_encoding="gzip"
    ),
    # Many faults
    "windows of text": lambda size: _packed(_orders(size, lambda _: _WRONG_WINDOWS)),
    "unknown keys in every break": _breaks,
    "a million unknown keys": lambda size: _anywhere(_keys(b"1", size, _MILLION)),
    "ten million unknown keys": lambda size: _anywhere(_keys(b"1", size, 10 * _MILLION)),
    "a million matrices": lambda size: _body(
        _PROBLEM | {"matrices": _SLOT}, _keys(b"1", size, _MILLION)
    ),
    "a million keys, the last one twice": lambda size: _meta(
        _keys(b"1", size, _MILLION)[:-1] + b',"k0":1}'
    ),
    "empty lists": lambda size: _meta(_list(b"[]", size)),
    "short strings": lambda size: _meta(_list(b'"ab"', size)),
    # Long values
    "a long id": lambda size: _body(_PROBLEM | {"orders": [_ORDER | {"id": _SLOT}]}, _text(size)),
    "a long key": lambda size: _body(_PROBLEM | {_SLOT: 1}, _text(size)),
    "a long key with an emoji": lambda size: _body(
        _PROBLEM | {_SLOT: 1}, _text(size, "\U0001f69a")
    ),
    "a long text with an emoji": lambda size: _body(
        _PROBLEM | {"objective": _SLOT}, _text(size, "\U0001f69a\\n")
    ),
    "a long key with a euro sign": lambda size: _body(_PROBLEM | {_SLOT: 1}, _text(size, "€\\n")),
    "a long text with a euro sign": lambda size: _body(
        _PROBLEM | {"objective": _SLOT}, _text(size, "€\\n")
    ),
    "half as long a text with an emoji": lambda size: _body(
        _PROBLEM | {"objective": _SLOT}, _text(size // 2, "\U0001f69a\\n")
    ),
    "long whole numbers": lambda size: _meta(_list(b"9" * 4000, size)),
    # Matrices
    "a matrix of words": lambda size: _durations(_PROBLEM, _matrix(b'"x"', size)),
    "a matrix of objects": lambda size: _durations(_PROBLEM, _matrix(b"{}", size)),
    "a matrix of one row": lambda size: _durations(_PROBLEM, b"[" + _list(b"0", size) + b"]"),
    "a matrix of one column": lambda size: _durations(_PROBLEM, _list(b"[0]", size)),
    "a wrong last cell": lambda size: _durations(_PROBLEM, _matrix(b"0", size, b"-1")),
    "a wrong last cell after text": lambda size: _durations(
        _PROBLEM, _matrix(b'"5 min"', size, b"true")
    ),
    "a matrix of different texts": lambda size: _durations(
        _TWICE, _matrix_of_different_texts(size)
    ),
    "a matrix, cut short": lambda size: BadBody(
        _durations(_PROBLEM, _matrix(b"12.5", size)).content[:-1]
    ),
    # Sound parts, and a fault that spans objects
    "an id twice, and a matrix": lambda size: _durations(_TWICE, _matrix(b"1234", size)),
    "an id twice, and timestamps": lambda size: _orders(size, _stamped("%Y-%m-%dT%H:%M:%S+01:00")),
    "an id twice, and local times": lambda size: _orders(
        size, _stamped("%Y-%m-%d %H:%M:%S"), timezone="Europe/Berlin"
    ),
    "an id twice, and times in words": lambda size: _orders(
        size, _stamped("%a, %d %b %Y %H:%M:%S GMT")
    ),
    "an id twice, and skills": lambda size: _orders(size, lambda _: _SKILLS),
    "an id twice, and numbers in meta": lambda size: _meta(_list(b"1.5", size, 4 * _MILLION)),
    "an id twice, and objects in meta": lambda size: _meta(_list(b'{"a":1.5}', size, 1_290_000)),
    "an id twice, and a long hint": lambda size: _body(
        _TWICE | {"initial_tours": [{"vehicle": 1, "stops": _SLOT}]}, _list(_A_STOP, size, _MILLION)
    ),
    "a node that no edge touches": _edges,
    # VROOM
    "VROOM: gzip of numbers for jobs": lambda size: _packed(
        _body(_REQUEST | {"jobs": _SLOT}, _list(b"1.5", size))
    ),
    "VROOM: windows of text": lambda size: _jobs(size, {"time_windows": [["a", "b"]] * 100}),
    "VROOM: a million types": lambda size: _in_job("setup_per_type", _keys(b'"x"', size, _MILLION)),
    "VROOM: a million profiles": lambda size: _body(
        _REQUEST | {"matrices": _SLOT}, _keys(b"1", size, _MILLION)
    ),
    "VROOM: a long location": lambda size: _in_job("location", _list(b"1.5", size, 4 * _MILLION)),
    "VROOM: a long description": lambda size: _in_job("description", _text(size, "€\\n")),
    "VROOM: a million steps": lambda size: _body(
        _JOB_TWICE | {"vehicles": [{"id": 1, "start_index": 0, "steps": _SLOT}]},
        _list(_A_STOP, size, _MILLION),
    ),
    "VROOM: a wrong last cell": lambda size: _durations(_REQUEST, _matrix(b"0", size, b"-1")),
    "VROOM: an id twice, and a matrix": lambda size: _durations(_JOB_TWICE, _matrix(b"1234", size)),
    "VROOM: an id twice, and windows and skills": lambda size: _jobs(
        size,
        {"time_windows": [[2 * n, 2 * n + 1] for n in range(100)], "skills": list(range(1000))},
    ),
}
