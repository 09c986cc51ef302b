"""Bounds the work of reading one request, however much of it is wrong."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from pydantic import (
    GetPydanticSchema,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)
from pydantic_core import core_schema

from app.schema.limits import MAX_FAULTS, MAX_SPELLED_CELLS, MAX_SPELLED_TIMES

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


@dataclass(slots=True)
class Effort:
    """What is left to spend. It is the context of a validation."""

    faults: int = MAX_FAULTS
    spelled_cells: float = MAX_SPELLED_CELLS
    spelled_times: float = MAX_SPELLED_TIMES
    known_times: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, info: ValidationInfo) -> "Effort":
        return info.context if isinstance(info.context, cls) else cls()


def read_with_effort(reader: Callable[[Any, Effort], Any]) -> GetPydanticSchema:
    """As `values.read_by`, for a reader that has something to spend."""
    schema = core_schema.with_info_plain_validator_function(
        lambda value, info: reader(value, Effort.of(info))
    )
    return GetPydanticSchema(lambda *_: schema.copy())


def _until_enough_faults(
    item: object, validate: ValidatorFunctionWrapHandler, info: ValidationInfo
) -> Any:
    effort = Effort.of(info)
    if effort.faults <= 0:
        return item  # never seen, as the validation has failed
    try:
        return validate(item)
    except ValidationError as error:
        effort.faults -= error.error_count()
        raise


UNTIL_ENOUGH_FAULTS = WrapValidator(_until_enough_faults)
"""For the items of a long list, which are skipped once a refusal is full."""


def collect_seldom() -> None:
    """For a process that has loaded the solver, and from now on reads, solves and reports.

    A full collection would stall it to look at the compiler, and in a fork copy every page. And at
    the usual pace the collector would walk a large problem and its plans again and again.
    """
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


@contextmanager
def collector_paused() -> Iterator[None]:
    """A request has no cycles, and looking for them in a million lists doubles its reading."""
    if not gc.isenabled():  # perhaps by another thread, which will start it again
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
