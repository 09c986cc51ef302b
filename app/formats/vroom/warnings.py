"""What a request says to no effect. VROOM passes over it in silence."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

from pydantic import BaseModel

from app.formats.vroom.answer import Step
from app.formats.vroom.day import Day
from app.formats.vroom.request import Request, VehicleStep
from app.schema.faults import Path, pointer, printable, quote, suggest
from app.schema.wording import model_in

_MAX_KEYS = 20  # that are warned of, and that are looked at in one object
_FORCED_TIMES = ("service_at", "service_after", "service_before")


def unknown_keys(request: Request, data: dict[str, Any]) -> list[str]:
    """One warning for each key and kind of object."""
    first: dict[tuple[type[BaseModel], str], Path] = {}
    counts = Counter[tuple[type[BaseModel], str]]()
    for model, path in _unknown(request, data, ()):
        first.setdefault(found := (model, str(path[-1])), path)
        counts[found] += 1
    return [
        f"{_place(path, counts[model, key])}: the key {quote(key)} is unknown, and was ignored."
        + suggest(key, sorted(_keys(model)))
        for (model, key), path in islice(first.items(), _MAX_KEYS)
    ]


def _unknown(read: BaseModel, sent: Any, path: Path) -> Iterator[tuple[type[BaseModel], Path]]:
    if not sent:
        return
    model = type(read)
    if not sent.keys() <= (keys := _keys(model)):
        # An answer's steps are often sent back as they are.
        harmless = Step.model_fields if model is VehicleStep else ()
        others = (k for k, v in sent.items() if not (k in keys or k in harmless or v is None))
        yield from ((model, (*path, key)) for key in islice(others, _MAX_KEYS))
    for key in _nesting_keys(model):
        inner, written = getattr(read, key), sent.get(key)
        if isinstance(inner, BaseModel):
            yield from _unknown(inner, written, (*path, key))
        elif inner:
            places = written if isinstance(inner, dict) else range(len(inner))
            items = inner.values() if isinstance(inner, dict) else inner
            for place, item in zip(places, items, strict=True):
                yield from _unknown(item, written[place], (*path, key, place))


@cache
def _nesting_keys(model: type[BaseModel]) -> list[str]:
    return [key for key, field in model.model_fields.items() if model_in(field.annotation)]


@cache
def _keys(model: type[BaseModel]) -> frozenset[str]:
    return frozenset(field.alias or name for name, field in model.model_fields.items())


def idle_fields(day: Day) -> list[str]:
    """One warning for each cause."""
    places: dict[str, list[Path]] = {}
    for path, cause in _idle(day):
        places.setdefault(cause, []).append(path)
    return [f"{_place(paths[0], len(paths))}: ignored, as {c}." for c, paths in places.items()]


def _idle(day: Day) -> Iterator[tuple[Path, str]]:
    request = day.request
    if request.matrix and request.matrices:
        yield ("matrix",), "there are `matrices`"
    for number, job in enumerate(request.jobs):
        if job.amount is not None and (job.delivery is not None or job.pickup is not None):
            yield ("jobs", number, "amount"), "the job has a `delivery` or a `pickup`"
    for number, vehicle in enumerate(request.vehicles):
        path, profile = ("vehicles", number), day.travel.profiles[vehicle.profile]
        if vehicle.max_distance is not None and profile.distances is None:
            yield (*path, "max_distance"), "the vehicle's profile has no matrix of `distances`"
        if vehicle.costs.per_km and profile.costs is not None:
            yield (*path, "costs", "per_km"), "the vehicle's profile has a matrix of `costs`"
        for position, step in enumerate(() if request.options.plan_mode else vehicle.steps):
            for key in (key for key in _FORCED_TIMES if getattr(step, key) is not None):
                yield (*path, "steps", position, key), "times are forced only in plan mode (`c`)"


def _place(first: Path, count: int) -> str:
    return printable(pointer(first)) + (f" and {count - 1} more" if count > 1 else "")
