"""Every error as an RFC 9457 problem document."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.formats.geojson import NoCoordinatesError
from app.formats.sheets.exchange import Column, InvalidSheets, SheetFault
from app.geocoding.geocoder import GeocodingError
from app.jobs.database import DatabaseUnavailableError
from app.jobs.store import KeyReusedError, QueueFullError, UnknownJobError
from app.pool.process import SolverLostError
from app.schema.decoding import BrokenGzipError, TooLargeError
from app.schema.faults import Fault, InvalidProblem, pointer
from app.schema.solution import Output
from app.schema.values import Omitted
from app.travel.engines.errors import RoutingError
from app.travel.stopping import StoppedError

MEDIA_TYPE = "application/problem+json"
RETRY_AFTER = {"Retry-After": "5"}

_MEANINGS = {
    400: "The body was cut short, or is not the gzip that it claims to be",
    401: "The API key is missing or unknown",
    403: "A service without keys was called from a foreign web page, or by a foreign name",
    404: "There is no such job under this API key",
    409: "The Idempotency-Key was used with another problem, or the job has no plan to write",
    413: "The body is too large",
    415: "The Content-Encoding is not gzip",
    422: "The request is invalid; `errors` lists each fault",
    429: "Too much is waiting already; see Retry-After",
    503: "The database, the solver, the geocoder or the router is unavailable; see Retry-After",
}


class Error(Output):
    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: Omitted[list[Fault]] = None
    """With a 422: each fault, and a JSON pointer to its place."""


class SheetError(Error):
    """With the keys of an import that say how the files were read, if they could be."""

    errors: Omitted[list[SheetFault]] = None  # type: ignore[assignment]
    columns: Omitted[list[Column]] = None
    tabs: Omitted[list[str]] = None
    warnings: Omitted[list[str]] = None


def documented(*statuses: int, model: type[Error] = Error) -> dict[int | str, dict[str, Any]]:
    """A route's `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": f"#/components/schemas/{model.__name__}"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def translate_errors(app: FastAPI) -> None:
    async def handle(_: Request, error: Exception) -> Response:
        return _answer(error)

    for kind in (
        HTTPException,
        InvalidProblem,
        RequestValidationError,
        ClientDisconnect,
        BrokenGzipError,
        TooLargeError,
        UnknownJobError,
        KeyReusedError,
        QueueFullError,
        DatabaseUnavailableError,
        SolverLostError,
        RoutingError,
        GeocodingError,
        StoppedError,
        NoCoordinatesError,
        Exception,  # Starlette logs only what reaches this one
    ):
        app.add_exception_handler(kind, handle)


def _answer(error: Exception) -> Response:
    match error:
        case HTTPException():
            return _problem(error.status_code, error.detail, error.headers)
        case InvalidSheets():
            return _invalid(error.faults, SheetError, **dict(error.overview or ()))
        case InvalidProblem():
            return _invalid(error.faults)
        case RequestValidationError():  # of a query or a header: bodies are read by our own code
            return _invalid([Fault(pointer(f["loc"]), f"{f['msg']}.") for f in error.errors()])
        case ClientDisconnect():
            return _problem(400, "The body was cut short.")
        case BrokenGzipError():
            return _problem(400, str(error))
        case TooLargeError():
            return _problem(413, str(error))
        case UnknownJobError():
            return _problem(404, "There is no such job. It may have been deleted, or purged.")
        case KeyReusedError() | NoCoordinatesError():
            return _problem(409, str(error))
        case QueueFullError():
            return _problem(429, str(error), RETRY_AFTER)
        case DatabaseUnavailableError():
            return _problem(503, "The database is unavailable, or full.", RETRY_AFTER)
        case SolverLostError() | RoutingError() | GeocodingError() | StoppedError():
            return _problem(503, str(error), RETRY_AFTER)
    return _problem(500, "Something failed in the service. Its log has the cause.")


def _invalid(faults: Sequence[Fault], model: type[Error] = Error, **keys: Any) -> Response:
    more = f" (The first of {len(faults)} faults.)" if len(faults) > 1 else ""
    return _problem(422, f"{InvalidProblem(faults[:1])}{more}", model=model, errors=faults, **keys)


def _problem(
    status: int,
    detail: str,
    headers: Mapping[str, str] | None = None,
    model: type[Error] = Error,
    **keys: Any,
) -> Response:
    error = model(title=HTTPStatus(status).phrase, status=status, detail=detail, **keys)
    return Response(error.model_dump_json(), status, headers, MEDIA_TYPE)
