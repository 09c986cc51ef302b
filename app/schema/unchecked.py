"""Builds models from values that are known to be right, in a fifth of the time of a validation."""

from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel

_Model = TypeVar("_Model", bound=BaseModel)
_set = object.__setattr__


def unchecked(kind: type[_Model], /, **fields: object) -> _Model:
    """As `model_construct`, which is slow to work out the defaults anew. They are shared here."""
    model = object.__new__(kind)
    _set(model, "__dict__", _defaults(kind) | fields)
    _set(model, "__pydantic_fields_set__", set(fields))
    _set(model, "__pydantic_extra__", None)
    _set(model, "__pydantic_private__", None)
    return model


@cache
def _defaults(kind: type[BaseModel]) -> dict[str, Any]:
    """Of required fields too, since this is the sequence in which keys are written."""
    fields = kind.model_fields.items()
    return {name: field.get_default(call_default_factory=True) for name, field in fields}
