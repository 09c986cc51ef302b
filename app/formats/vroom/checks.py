"""What VROOM refuses in a well-formed request. Each check yields "pointer: cause"."""

from collections.abc import Iterable, Iterator
from itertools import chain

from app.formats.vroom.request import DEFAULT_PER_HOUR, Request, Vehicle
from app.formats.vroom.tasks import Task
from app.formats.vroom.travel import sites_of
from app.schema.faults import quote


def faults_in(request: Request, tasks: list[Task]) -> Iterator[str]:
    if not tasks:
        yield "/jobs: needs a job or a shipment"
    yield from _repeated((task.pointer, task.type, task.given.id) for task in tasks)
    yield from _amounts(request)
    yield from _places(request, tasks)
    yield from _matrices(request)
    for number, vehicle in enumerate(request.vehicles):
        pointer = f"/vehicles/{number}/breaks"
        yield from _repeated((pointer, "break", rest.id) for rest in vehicle.breaks)
        if not request.options.plan_mode and not _breaks_fit(vehicle):
            yield f"{pointer}: they do not fit in the vehicle's time_window"


def _repeated(entries: Iterable[tuple[str, str, int]]) -> Iterator[str]:
    seen = set()
    for pointer, kind, name in entries:
        if (kind, name) in seen:
            yield f"{pointer}: duplicate {kind} id {name}"
        seen.add((kind, name))


def _amounts(request: Request) -> Iterator[str]:
    amounts: dict[str, list[int] | None] = {}
    for number, vehicle in enumerate(request.vehicles):
        amounts[f"/vehicles/{number}/capacity"] = vehicle.capacity
        for position, rest in enumerate(vehicle.breaks):
            amounts[f"/vehicles/{number}/breaks/{position}/max_load"] = rest.max_load
    for number, job in enumerate(request.jobs):
        for key in ("delivery", "pickup", "amount"):
            amounts[f"/jobs/{number}/{key}"] = getattr(job, key)
    for number, shipment in enumerate(request.shipments):
        amounts[f"/shipments/{number}/amount"] = shipment.amount
    for pointer, amount in amounts.items():
        if amount is not None and len(amount) != request.dimensions:
            yield (
                f"{pointer}: has length {len(amount)}, "
                f"but the first vehicle's capacity has length {request.dimensions}"
            )


def _places(request: Request, tasks: list[Task]) -> Iterator[str]:
    custom = request.custom_matrices
    used = [custom[name] for name in custom.keys() & {v.profile for v in request.vehicles}]
    matrices = chain.from_iterable((m.durations, m.distances, m.costs) for m in used)
    rows = min((len(matrix) for matrix in matrices if matrix), default=None)
    for site in sites_of(request, tasks):
        if site.matrix_index is None:
            if custom:
                yield f"{site.pointer}: needs an index, as there are matrices"
        elif not custom:
            yield f"{site.pointer}: has an index, but there are no matrices"
        elif rows is not None and site.matrix_index >= rows:
            yield f"{site.pointer}: index {site.matrix_index} is outside a matrix of {rows} rows"


def _matrices(request: Request) -> Iterator[str]:
    custom = request.custom_matrices
    some_have_distances = any(matrices.distances for matrices in custom.values())
    for number, vehicle in enumerate(request.vehicles):
        own = custom.get(vehicle.profile)
        name = f"profile {quote(vehicle.profile)}"
        if some_have_distances and not (own and own.distances):
            yield f"/matrices: {name} needs distances, as another profile has them"
        if own and own.distances and not own.durations:
            yield f"/matrices: {name} has distances but no durations"
        if own and own.costs and vehicle.costs.per_hour != DEFAULT_PER_HOUR:
            yield f"/vehicles/{number}/costs/per_hour: cannot go with the costs matrix of {name}"


def _breaks_fit(vehicle: Vehicle) -> bool:
    now, shift_end = vehicle.time_window or (0, 2**32)
    for rest in vehicle.breaks_in_order:
        windows = rest.time_windows or [(now, now)]
        opens = next((opens for opens, closes in windows if now <= closes), None)
        if opens is None:
            return False
        now = max(now, opens) + rest.service
    return now <= shift_end
