"""The small values of a request, and the spellings in which each is accepted."""

import math
import operator
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    TypeAdapter,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import core_schema

from app.schema.faults import quote
from app.schema.limits import (
    MAX_DIMENSIONS,
    MAX_META_DEPTH,
    MAX_NUMBER,
    MAX_SKILLS,
    MAX_TEXT,
)

_MAX_KEYS = 64  # no object has nearly as many; each further one would cost an error of its own
_MAX_WHOLE_ID = 2**64
_END_OF_DAY = re.compile(r"[T ]24:00(:00(\.0+)?)?(?=$|[Z+-])")

T = TypeVar("T")
Omitted = Annotated[T | None, Field(exclude_if=partial(operator.is_, None))]
"""A field that an answer leaves out where it has no value."""


def _allow_nulls(schema: dict[str, Any]) -> None:
    null = {"type": "null"}
    for name, field in schema["properties"].items():
        if name not in schema.get("required", ()) and null not in field.get("anyOf", ()):
            notes = {key: field[key] for key in ("title", "description", "default") if key in field}
            value = {key: field[key] for key in field if key not in notes}
            schema["properties"][name] = {"anyOf": [value, null], **notes}


class Input(BaseModel):
    """An object of a request: unknown keys are refused, and `null` means absent."""

    model_config = ConfigDict(
        extra="forbid",
        use_attribute_docstrings=True,
        serialize_by_alias=True,
        json_schema_extra=_allow_nulls,
    )

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if len(data) > _MAX_KEYS:
            raise ValueError(f"This object has {len(data)} keys; the limit is {_MAX_KEYS}.")
        return without_nulls(data) if None in data.values() else data


def without_nulls(data: dict[str, T | None]) -> dict[str, T]:
    return {key: value for key, value in data.items() if value is not None}


def read_by(reader: Any) -> GetPydanticSchema:
    """Lets a function alone read a value, so that a union's fault is one sentence."""
    return GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(reader))


def read_number(value: object) -> float:
    if isinstance(value, str):
        with suppress(ValueError):
            value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"Expected a number, not {quote(value)}.")
    if not -MAX_NUMBER <= value <= MAX_NUMBER:
        raise ValueError(f"A number must be finite, and at most {MAX_NUMBER:.0e} in size.")
    return float(value)


def read_quantity(value: object) -> float:
    number = read_number(value)
    if number < 0:
        raise ValueError(f"Expected 0 or more, not {number:g}.")
    return number


def _refuse_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Expected a whole number, not true or false.")
    return value


_iso_duration = TypeAdapter(timedelta)


def _read_duration(value: object) -> float:
    if not isinstance(value, str):
        return read_quantity(value)
    text = value.strip().upper()
    if {"Y", "M"} & set(text.partition("T")[0]) and text.startswith("P"):
        raise ValueError("Months and years have no fixed length. Five minutes are 'PT5M'.")
    try:
        seconds = (
            _iso_duration.validate_python(text).total_seconds()
            if text.startswith("P")
            else float(text)
        )
    except ValueError:
        raise ValueError(
            f"Expected a number or an ISO 8601 duration such as 'PT5M', not {quote(value)}."
        ) from None
    return read_quantity(seconds)


def _read_timestamp(text: str) -> datetime:
    text, days = _END_OF_DAY.subn("T00:00", text)
    return datetime.fromisoformat(text) + timedelta(days)


def _read_time(value: object) -> float | datetime:
    if not isinstance(value, str):
        return read_number(value)
    text = value.strip().upper()
    try:
        # Without a time of day it is a bare date, which could mean either end of that day.
        time = _read_timestamp(text) if "T" in text or " " in text else float(text)
    except (ValueError, OverflowError):
        raise ValueError(
            "Expected a number or an ISO 8601 timestamp such as '2026-03-02T08:00:00+01:00', "
            f"not {quote(value)}."
        ) from None
    return time if isinstance(time, datetime) else read_number(time)


def _read_id(value: object) -> str | int:
    if isinstance(value, str) and 0 < len(value) <= MAX_TEXT:
        return value
    if isinstance(value, float) and value.is_integer() and abs(value) <= MAX_NUMBER:
        return int(value)
    if type(value) is int and abs(value) <= _MAX_WHOLE_ID:
        return value
    raise ValueError(f"Expected a string of 1 to {MAX_TEXT} characters or a 64-bit whole number.")


def _read_name(value: object) -> object:
    return str(value) if type(value) is int else value


def _fold_case(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _check_meta(value: T, depth: int = 1) -> T:
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError("A number in `meta` must be finite.")
    if isinstance(value, dict | list):
        if depth > MAX_META_DEPTH:
            raise ValueError(f"The nesting of `meta` is deeper than the limit, {MAX_META_DEPTH}.")
        children: Iterable[object] = value.values() if isinstance(value, dict) else value
        for child in children:
            _check_meta(child, depth + 1)
    return value


def number_between(least: float, most: float) -> Any:
    """The annotation for a number in a closed range."""

    def read(value: object) -> float:
        number = read_number(value)
        if not least <= number <= most:
            raise ValueError(f"Expected a number from {least:g} to {most:g}, not {number:g}.")
        return number

    return GetPydanticSchema(
        lambda *_: core_schema.no_info_plain_validator_function(read),
        lambda *_: {"type": "number", "minimum": least, "maximum": most},
    )


_NUMBER = {"type": "number", "minimum": -MAX_NUMBER, "maximum": MAX_NUMBER}
_QUANTITY = {**_NUMBER, "minimum": 0}
_TEXT = {"type": "string", "minLength": 1, "maxLength": MAX_TEXT}

ANY_CASE = BeforeValidator(_fold_case)
NOT_BOOLEAN = BeforeValidator(_refuse_boolean)

Number = Annotated[float, read_by(read_number), WithJsonSchema(_NUMBER)]
Quantity = Annotated[float, read_by(read_quantity), WithJsonSchema(_QUANTITY)]
# Together these keep the longest leg below what the solver takes for no road.
Speed = Annotated[float, number_between(1e-6, 1e6)]
SpeedFactor = Annotated[float, number_between(1e-3, 1e3)]
Count = Annotated[int, Field(ge=0, le=int(MAX_NUMBER)), NOT_BOOLEAN]
Name = Annotated[str, Field(min_length=1, max_length=MAX_TEXT), BeforeValidator(_read_name)]
Skills = Annotated[list[Name], Field(max_length=MAX_SKILLS, fail_fast=True)]
Meta = Annotated[dict[str, Any], AfterValidator(_check_meta)]
Id = Annotated[
    str | int, read_by(_read_id), WithJsonSchema({"anyOf": [_TEXT, {"type": "integer"}]})
]
Duration = Annotated[
    float,
    read_by(_read_duration),
    WithJsonSchema({"anyOf": [_QUANTITY, {"type": "string", "format": "duration"}]}),
]
Time = Annotated[
    float | datetime,
    read_by(_read_time),
    WithJsonSchema({"anyOf": [_NUMBER, {"type": "string", "description": "ISO 8601 timestamp"}]}),
]

_named_amount = TypeAdapter(dict[Name, Quantity])


def _read_amount(value: object) -> float | dict[str, float]:
    if not isinstance(value, dict):
        return read_quantity(value)
    if len(value) > MAX_DIMENSIONS:
        raise ValueError(f"{len(value)} dimensions are more than the limit, {MAX_DIMENSIONS}.")
    return _named_amount.validate_python(without_nulls(value))


_NAMED = {"type": "object", "additionalProperties": _QUANTITY, "maxProperties": MAX_DIMENSIONS}
Amount = Annotated[
    float | dict[str, float], read_by(_read_amount), WithJsonSchema({"anyOf": [_QUANTITY, _NAMED]})
]
