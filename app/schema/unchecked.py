"""Builds models from values that are known to be right, in a fifth of the time of a validation."""

from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel

_Model = TypeVar("_Model", bound=BaseModel)
_set = object.__setattr__


def unchecked(kind: type[_Model], /, **fields: object) -> _Model:
    """As `model_construct`, which is slow to work out the defaults anew. They are shared here."""
    defaults, names, private = _blank(kind)
    model = object.__new__(kind)
    _set(model, "__dict__", defaults | fields)
    _set(model, "__pydantic_fields_set__", names)
    _set(model, "__pydantic_extra__", None)
    _set(model, "__pydantic_private__", private and private.copy())
    return model


@cache
def _blank(kind: type[BaseModel]) -> tuple[dict[str, Any], set[str], dict[str, Any] | None]:
    """Required fields have a default here too, as this is the sequence in which keys are written.

    Every field counts as set, so that all models of a kind can share the set of their names.
    """
    blank = kind.model_construct()
    defaults = {name: getattr(blank, name, None) for name in kind.model_fields}
    return defaults, set(defaults), blank.__pydantic_private__
