"""Routes and their totals, with VROOM's own rounding."""

from collections.abc import Iterable, Iterator, Sequence

from app.formats.vroom.answer import Route, Step, Totals, Unassigned, Violation
from app.formats.vroom.calls import Call
from app.formats.vroom.day import Day
from app.formats.vroom.request import Vehicle
from app.formats.vroom.tasks import Task
from app.formats.vroom.units import TICKS, rounded, seconds


def route_of(day: Day, vehicle: Vehicle, calls: list[Call], starts: Sequence[float]) -> Route:
    """`starts` holds the tick at which the work of each call starts."""
    steps = list(_steps(day, calls, starts))
    tasks = [call.subject for call in calls if isinstance(call.subject, Task)]
    delivery = _total(day, (task.unloads for task in tasks))
    return Route(
        vehicle=vehicle.id,
        description=vehicle.description or None,
        cost=_cost(day, vehicle, calls, steps[-1].duration),
        delivery=delivery,
        amount=delivery,
        pickup=_total(day, (task.loads for task in tasks)),
        setup=sum(step.setup for step in steps),
        service=sum(step.service for step in steps),
        duration=steps[-1].duration,
        waiting_time=sum(step.waiting_time for step in steps),
        priority=sum(task.priority for task in tasks),
        distance=steps[-1].distance,
        steps=steps,
    )


def totals_of(day: Day, routes: list[Route]) -> Totals:
    delivery = _total(day, (route.delivery or [] for route in routes))
    return Totals(
        cost=sum(route.cost for route in routes),
        delivery=delivery,
        amount=delivery,
        pickup=_total(day, (route.pickup or [] for route in routes)),
        setup=sum(route.setup for route in routes),
        service=sum(route.service for route in routes),
        duration=sum(route.duration for route in routes),
        waiting_time=sum(route.waiting_time for route in routes),
        priority=sum(route.priority for route in routes),
        distance=sum(route.distance or 0 for route in routes),
        violations=merged(violation for route in routes for violation in route.violations),
    )


def unassigned_in(day: Day, routes: list[Route]) -> list[Unassigned]:
    served = {(step.type, step.id) for route in routes for step in route.steps}
    return [
        Unassigned(
            id=task.given.id,
            type=task.type,
            location=task.given.location,
            location_index=task.given.location_index,
            description=task.given.description or None,
        )
        for task in day.tasks
        if (task.type, task.given.id) not in served
    ]


def merged(violations: Iterable[Violation]) -> list[Violation]:
    """One of each cause, with the durations added up."""
    by_cause: dict[str, Violation] = {}
    for violation in violations:
        earlier = by_cause.get(violation.cause)
        if earlier and earlier.duration and violation.duration:
            earlier.duration += violation.duration
        else:
            by_cause[violation.cause] = violation.model_copy()
    return list(by_cause.values())


def _steps(day: Day, calls: list[Call], starts: Sequence[float]) -> Iterator[Step]:
    tasks = (call.subject for call in calls if isinstance(call.subject, Task))
    load = _total(day, (task.unloads for task in tasks if task.type == "job")) or []

    free_at = starts[0]
    driven = 0.0  # ticks of the current leg that came before a break
    duration = distance = distance_at_leg_start = 0
    for call, start in zip(calls, starts, strict=True):
        arrival = min(start, free_at + call.leg.ticks - driven)
        driving = seconds(arrival) - seconds(free_at)
        duration += driving
        if call.type == "break":
            driven += arrival - free_at
            if leg_seconds := seconds(call.leg.ticks):
                distance += rounded(driving * call.leg.metres / leg_seconds)
        else:
            driven = 0.0
            distance = distance_at_leg_start = distance_at_leg_start + call.leg.metres
        free_at = start + call.work

        task = call.subject if isinstance(call.subject, Task) else None
        given = call.subject.given if isinstance(call.subject, Task) else call.subject
        if task:
            changes = zip(load, task.loads, task.unloads, strict=True)
            load = [aboard + on - off for aboard, on, off in changes]
        yield Step(
            type=call.type,
            description=(given.description or None) if given else None,
            location=call.site.coordinates if call.site else None,
            location_index=call.site.matrix_index if call.site else None,
            id=given.id if given else None,
            job=task.given.id if task else None,
            setup=call.setup,
            service=call.service,
            waiting_time=seconds(start) - seconds(arrival),
            load=load or None,
            arrival=seconds(arrival),
            duration=duration,
            distance=distance,
        )


def _cost(day: Day, vehicle: Vehicle, calls: list[Call], duration: int) -> int:
    rates = vehicle.costs
    legs = [call.leg for call in calls if call.type != "break"]
    metres = sum(leg.metres for leg in legs)
    if day.travel.profiles[vehicle.profile].costs is not None:
        travel = sum(leg.cost for leg in legs)
    elif day.is_timed:
        travel = rounded(duration * rates.per_hour / 3600 + metres * rates.per_km / 1000)
    else:
        per_hour = rounded(1 / vehicle.speed_factor * TICKS * rates.per_hour)
        for_time = sum(leg.seconds for leg in legs) * per_hour
        travel = (for_time * 1000 + metres * rates.per_km * 3600 * TICKS) // (1000 * 3600 * TICKS)
    work = sum(call.setup + call.service for call in calls) * rates.per_task_hour // 3600
    return rates.fixed + travel + work


def _total(day: Day, amounts: Iterable[list[int]]) -> list[int] | None:
    nothing = [0] * day.request.dimensions
    return [sum(column) for column in zip(nothing, *amounts, strict=True)] or None
