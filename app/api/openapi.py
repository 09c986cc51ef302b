"""What FastAPI cannot see for itself, because the routes take and give JSON as bytes."""

import json
from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core import core_schema

from app.api.errors import Error, SheetError
from app.formats.vroom.answer import Answer, Failure
from app.formats.vroom.request import Request
from app.schema.problem import Evaluation, Problem
from app.schema.quotes import QuoteRequest

_REFERENCE = "#/components/schemas/{model}"
_VROOM_REFERENCE = "#/components/schemas/Vroom{model}"  # it has a Vehicle and a Job of its own


def json_of(model: type[Problem]) -> dict[str, Any]:
    """The `content` of a body."""
    schema = {"$ref": _REFERENCE.format(model=model.__name__)}
    return {"application/json": {"schema": schema, "example": model.example}}


def vroom_json_of(model: type[BaseModel]) -> dict[str, Any]:
    schema = {"$ref": _VROOM_REFERENCE.format(model=model.__name__)}
    return {"application/json": {"schema": schema}}


def takes(model: type[Problem]) -> dict[str, Any]:
    """A route's `openapi_extra`."""
    return {"requestBody": {"required": True, "content": json_of(model)}}


def complete_schema(app: FastAPI) -> None:
    derive = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            schemas = derive().setdefault("components", {}).setdefault("schemas", {})
            schemas.update(
                _schemas(_REFERENCE, Problem, Evaluation, QuoteRequest, Error, SheetError)
            )
            schemas.update(_schemas(_VROOM_REFERENCE, Request, Answer, Failure))
        return derive()

    app.openapi = openapi  # type: ignore[method-assign]


class _DefaultsInWords(GenerateJsonSchema):
    """openapi-typescript requires a key that has a `default`, so the description gives it."""

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        model = super().model_schema(schema)
        for field in model["properties"].values():
            if (default := field.pop("default", None)) not in (None, "", [], {}):
                words = f"{field.get('description', '')} Default: `{json.dumps(default)}`."
                field["description"] = words.lstrip()
        return model


def _schemas(reference: str, *models: type[BaseModel]) -> dict[str, Any]:
    _, found = models_json_schema(
        [(model, "validation") for model in models],
        ref_template=reference,
        schema_generator=_DefaultsInWords,
    )
    prefix = reference.format(model="").rpartition("/")[2]
    # Generators name their classes by the titles, so no two may be the same.
    return {prefix + name: each | {"title": prefix + name} for name, each in found["$defs"].items()}
