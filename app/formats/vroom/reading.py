"""From a request's bytes to one that has passed every check."""

from pydantic import ValidationError

from app.formats.vroom.checks import faults_in
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Request
from app.formats.vroom.tasks import tasks_of
from app.schema.decoding import decode_json
from app.schema.faults import InvalidProblem, pointer
from app.schema.limits import MAX_PROFILES, Limits


def is_vroom(data: object) -> bool:
    """Whether decoded JSON is meant as a VROOM request, rather than as a problem."""
    return isinstance(data, dict) and "orders" not in data and bool({"jobs", "shipments"} & {*data})


def read_request(body: bytes, limits: Limits) -> Request:
    try:
        data = decode_json(body, limits)
    except InvalidProblem as error:
        raise VroomError(str(error)) from None
    return validate_request(data, limits)


def validate_request(data: object, limits: Limits) -> Request:
    """Like VROOM, this stops at the first fault."""
    if not isinstance(data, dict):
        raise VroomError("expected an object with vehicles, and jobs or shipments")
    counts = {key: len(value) for key, value in data.items() if isinstance(value, list)}
    orders = counts.get("jobs", 0) + counts.get("shipments", 0)
    _at_most(orders, limits.max_orders, "jobs and shipments")
    _at_most(counts.get("vehicles", 0), limits.max_vehicles, "vehicles")
    try:
        request = Request.model_validate(data)
    except ValidationError as error:
        raise _first_fault(error) from None

    tasks = tasks_of(request)
    for fault in faults_in(request, tasks):
        raise VroomError(fault)
    _at_most(len({vehicle.profile for vehicle in request.vehicles}), MAX_PROFILES, "profiles")
    return request


def _at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise VroomError(f"{count} {things} are more than the limit, {limit}", Code.TOO_LARGE)


def _first_fault(error: ValidationError) -> VroomError:
    fault = error.errors(include_url=False, include_input=False)[0]
    if fault["type"] == "model_type":
        cause = "Input should be an object"
    else:
        cause = fault["msg"].removeprefix("Value error, ").replace(" after validation", "")
    over_limit = fault["type"] == "too_long" and fault["ctx"]["field_type"] != "Tuple"
    return VroomError(
        f"{pointer(fault['loc'])}: {cause[0].lower()}{cause[1:]}",
        Code.TOO_LARGE if over_limit else Code.INPUT,
    )
