"""From a request's bytes to one that has passed every check."""

from typing import Any

from pydantic import ValidationError

from app.formats.vroom.checks import faults_in
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Request
from app.formats.vroom.tasks import tasks_of
from app.formats.vroom.warnings import unknown_keys
from app.schema.counts import listed, total
from app.schema.decoding import decode_json
from app.schema.effort import Effort, collector_paused
from app.schema.faults import Fault, InvalidProblem, path_within, pointer
from app.schema.limits import MAX_PROFILES, Limits
from app.schema.values import TooManyError

_DIGITS = 13  # of epoch milliseconds


def read_request(body: bytes, limits: Limits) -> Request:
    try:
        data = decode_json(body, limits)
    except InvalidProblem as error:
        raise VroomError(str(error)) from None
    return validate_request(data, limits)


@collector_paused()
def validate_request(data: object, limits: Limits) -> Request:
    """Like VROOM, this stops at the first fault."""
    if not isinstance(data, dict):
        raise VroomError("expected an object with vehicles, and jobs or shipments")
    if "orders" in data and not ("jobs" in data or "shipments" in data):
        raise VroomError("/orders: this is a problem for /v1/solve; VROOM has jobs and shipments")
    _check_counts(data, limits)
    try:
        request = Request.model_validate(data, context=Effort())
    except ValidationError as error:
        raise _first_fault(error) from None

    tasks = tasks_of(request)
    for fault in faults_in(request, tasks):
        raise VroomError(fault)
    _at_most(len({vehicle.profile for vehicle in request.vehicles}), MAX_PROFILES, "profiles")
    request.warnings.extend(unknown_keys(request, data))
    return request


def _check_counts(data: dict[str, Any], limits: Limits) -> None:
    jobs, shipments, vehicles = (listed(data, key) for key in ("jobs", "shipments", "vehicles"))
    _at_most(len(jobs) + len(shipments), limits.max_orders, "jobs and shipments")
    _at_most(len(vehicles), limits.max_vehicles, "vehicles")
    _at_most(total(vehicles, "steps"), limits.max_listed_stops, "steps")
    breaks = [rest for vehicle in vehicles for rest in listed(vehicle, "breaks")]
    windows = total([*jobs, *breaks], "time_windows") + sum(
        len(listed(shipment, half, "time_windows"))
        for shipment in shipments
        for half in ("pickup", "delivery")
    )
    _at_most(windows, limits.max_windows, "time windows")


def _at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise VroomError(f"{count} {things} are more than the limit, {limit}", Code.TOO_LARGE)


def _first_fault(error: ValidationError) -> VroomError:
    fault = error.errors(include_url=False)[0]
    context, path = fault.get("ctx", {}), fault["loc"]
    is_time = any(str(key).startswith(("time_window", "service_")) for key in path[-3:])
    if fault["type"] == "model_type":
        cause = "Input should be an object"
    elif fault["type"] == "less_than" and is_time and len(str(fault["input"])) >= _DIGITS:
        cause = "This looks like epoch milliseconds; times are seconds"
    else:
        cause = fault["msg"].removeprefix("Value error, ").replace(" after validation", "")
    over_limit = isinstance(context.get("error"), TooManyError) or (
        fault["type"] == "too_long" and context["field_type"] != "Tuple"
    )
    place = pointer((*path, *path_within(context.get("error"))))
    return VroomError(
        str(Fault(place, cause[0].lower() + cause[1:].removesuffix("."))),
        Code.TOO_LARGE if over_limit else Code.INPUT,
    )
