"""Pydantic's errors, in the words of this API."""

from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.schema.faults import Findings, Path, path_within, quote, suggest
from app.schema.limits import MAX_TEXT
from app.schema.options import Options

# What other routing tools call our keys, where the spelling gives no clue.
_SYNONYMS = {
    "demand": "amount",
    "load": "amount",
    "size": "amount",
    "weight": "amount",
    "dropoff": "delivery",
    "duration": "service",
    "jobs": "orders",
    "shipments": "orders",
    "depot": "start",
    "time_window": "shift",
    "time_windows": "shift",
    "timeout": "time_limit",
}


def describe_errors(error: ValidationError, root: type[BaseModel]) -> Findings:
    for details in error.errors(include_url=False):
        path = tuple(key for key in details["loc"] if key != "[key]")
        yield (
            (*path, *path_within(details.get("ctx", {}).get("error"))),
            _describe(details, path, root),
        )


def _describe(details: ErrorDetails, path: Path, root: type[BaseModel]) -> str:
    context = details.get("ctx", {})
    match details["type"]:
        case "value_error":
            return str(context["error"])
        case "extra_forbidden":
            return f"Unknown key {quote(path[-1])}.{_advice(str(path[-1]), _model_at(root, path))}"
        case "missing":
            return f"The key {quote(path[-1])} is required."
        case "model_type" | "dict_type":
            return f"Expected an object, not {quote(details['input'])}."
        case "too_short":
            return f"`{path[-1]}` may not be empty."
        case "too_long":
            return f"`{path[-1]}` has more entries than the limit, {context['max_length']}."
        case _:
            rule = details["msg"].replace("Input", f"`{_last_key(path)}`", 1)
            return f"{rule} (got {quote(details['input'])})."


def _last_key(path: Path) -> str:
    return quote(next(key for key in reversed(path) if isinstance(key, str)))[1:-1]


def _advice(key: str, model: type[BaseModel]) -> str:
    fields = _fields(model)
    if "options" in fields and key in Options.model_fields:
        return " It belongs in 'options'."
    synonym = _SYNONYMS.get(key[:MAX_TEXT].lower())
    return (
        suggest(synonym if synonym in fields else key, fields)
        or f" The keys here are: {', '.join(fields)}."
    )


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _model_at(model: type[BaseModel], path: Path) -> type[BaseModel]:
    """The model of the object that holds the path's last key."""
    for key in path[:-1]:
        model = model_in(_fields(model).get(str(key))) or model
    return model


def model_in(annotation: object) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(model_in, get_args(annotation))), None)
