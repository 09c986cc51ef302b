"""vroom-express's routes. They share the others' keys and limits, but not their form of errors."""

import logging
from collections.abc import Callable, Coroutine, Mapping
from functools import partial
from typing import Any

from fastapi import APIRouter, Depends, Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from app.api.access import identify
from app.api.body import Body
from app.api.lanes import run_solving
from app.api.openapi import vroom_json_of
from app.api.state import ThisHost
from app.formats.vroom.answer import Answer, Failure
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Request as VroomRequest
from app.pool import tasks
from app.pool.process import SolverLostError
from app.schema.decoding import BrokenGzipError, TooLargeError
from app.schema.faults import InvalidProblem
from app.travel.stopping import StoppedError

_STATUSES = {Code.INTERNAL: 500, Code.INPUT: 400, Code.ROUTING: 500, Code.TOO_LARGE: 413}
_CODES = {413: Code.TOO_LARGE, 429: Code.INTERNAL}

log = logging.getLogger(__name__)


class _VroomRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_or_fail(request: Request) -> Response:
            try:
                return await handle(request)
            except VroomError as error:
                return _failure(_STATUSES[error.code], error.code, error.message)
            except (BrokenGzipError, InvalidProblem) as error:
                return _failure(400, Code.INPUT, str(error))
            except TooLargeError as error:
                return _failure(413, Code.TOO_LARGE, str(error))
            except HTTPException as error:
                code = _CODES.get(error.status_code, Code.INPUT)
                return _failure(error.status_code, code, error.detail, error.headers)
            except (SolverLostError, StoppedError, ClientDisconnect) as error:
                return _failure(500, Code.INTERNAL, str(error) or "The body was cut short.")
            except Exception:
                log.exception("A VROOM request failed")
                return _failure(500, Code.INTERNAL, "Internal error")

        return handle_or_fail


router = APIRouter(prefix="/vroom", tags=["VROOM"], route_class=_VroomRoute)


@router.post(
    "",
    dependencies=[Depends(identify)],
    responses={
        200: {"content": vroom_json_of(Answer)},
        "4XX": {"content": vroom_json_of(Failure), "description": "Code 2 (input) or 4 (size)"},
        "5XX": {"content": vroom_json_of(Failure), "description": "Code 3 (routing) or 1"},
    },
    openapi_extra={"requestBody": {"required": True, "content": vroom_json_of(VroomRequest)}},
)
async def solve_vroom(request: Request, host: ThisHost, body: Body) -> Response:
    """Solve a problem in VROOM's format, and answer as vroom-express does."""
    answer = await run_solving(request, partial(tasks.solve_vroom_request, body, host.settings))
    return Response(answer, media_type="application/json")


@router.get("/health", response_class=Response)
async def check_vroom_health(host: ThisHost) -> Response:
    """An empty 200, or a 500 if the solver cannot be loaded."""
    return Response(status_code=500 if host.pool.state == "failing" else 200)


# Where the clients of openrouteservice look for VROOM, below their base URL
for _path in ("/", "/v0", "/v0/", "/optimization"):
    router.post(_path, dependencies=[Depends(identify)], include_in_schema=False)(solve_vroom)
router.get("/v0/health", include_in_schema=False)(check_vroom_health)


def _failure(
    status: int, code: Code, message: str, headers: Mapping[str, str] | None = None
) -> Response:
    failure = Failure(code=code, error=message)
    return Response(failure.model_dump_json(), status, headers, "application/json")
