"""What FastAPI cannot see for itself, because the routes take and give JSON as bytes."""

from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import models_json_schema

from app.api.errors import Error
from app.schema.problem import Evaluation, Problem

_REFERENCE = "#/components/schemas/{model}"


def json_of(model: type[Problem]) -> dict[str, Any]:
    """The `content` of a body."""
    schema = {"$ref": _REFERENCE.format(model=model.__name__)}
    return {"application/json": {"schema": schema, "example": model.example}}


def takes(model: type[Problem]) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    return {"requestBody": {"required": True, "content": json_of(model)}}


def complete_schema(app: FastAPI) -> None:
    derive = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            models = [(model, "validation") for model in (Problem, Evaluation, Error)]
            _, ours = models_json_schema(models, ref_template=_REFERENCE)  # type: ignore[arg-type]
            derive().setdefault("components", {}).setdefault("schemas", {}).update(ours["$defs"])
        return derive()

    app.openapi = openapi  # type: ignore[method-assign]
