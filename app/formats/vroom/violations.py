"""What a route of plan mode breaks, step by step."""

from collections.abc import Iterator

from app.formats.vroom.answer import Cause, Route, Step, Violation
from app.formats.vroom.calls import Call
from app.formats.vroom.report import merged
from app.formats.vroom.request import Break, Vehicle
from app.formats.vroom.tasks import Task
from app.formats.vroom.units import TICKS, seconds


def mark_violations(route: Route, vehicle: Vehicle, calls: list[Call]) -> None:
    tasks = [call.subject for call in calls if isinstance(call.subject, Task)]
    causes = misplaced(vehicle, tasks)
    for call, step in zip(calls, route.steps, strict=True):
        broken = list(_over_limits(vehicle, call, step))
        if isinstance(call.subject, Task):
            broken += causes[call.subject]
        step.violations = [*_untimely(call, step), *(Violation(cause=cause) for cause in broken)]

    route.violations = merged(violation for step in route.steps for violation in step.violations)
    if sum(call.type == "break" for call in calls) < len(vehicle.breaks):
        route.violations.append(Violation(cause="missing_break"))


def misplaced(vehicle: Vehicle, tasks: list[Task]) -> dict[Task, list[Cause]]:
    """What each task breaks just by being at its position in this vehicle's route."""
    positions = {task.ref: position for position, task in enumerate(tasks)}
    causes: dict[Task, list[Cause]] = {task: [] for task in tasks}
    for position, task in enumerate(tasks):
        if not task.skills <= vehicle.skills:
            causes[task].append("skills")
        if vehicle.max_tasks is not None and position >= vehicle.max_tasks:
            causes[task].append("max_tasks")
        if task.type != "job":
            pickup = positions.get(task.ref._replace(type="pickup"), len(tasks))
            delivery = positions.get(task.ref._replace(type="delivery"), -1)
            if delivery < pickup:
                causes[task].append("precedence")
    return causes


def _untimely(call: Call, step: Step) -> list[Violation]:
    start = (step.arrival + step.waiting_time) * TICKS
    misses = (start - min(max(start, opens), closes) for opens, closes in call.windows)
    late = seconds(min(misses, key=abs, default=0))
    if late == 0:
        return []
    return [Violation(cause="delay" if late > 0 else "lead_time", duration=abs(late))]


def _over_limits(vehicle: Vehicle, call: Call, step: Step) -> Iterator[Cause]:
    def overloaded(bound: list[int] | None) -> bool:
        return any(load > most for load, most in zip(step.load or (), bound or (), strict=False))

    if overloaded(vehicle.capacity):
        yield "load"
    if isinstance(call.subject, Break) and overloaded(call.subject.max_load):
        yield "max_load"
    if vehicle.max_travel_time is not None and step.duration > vehicle.max_travel_time:
        yield "max_travel_time"
    if vehicle.max_distance is not None and (step.distance or 0) > vehicle.max_distance:
        yield "max_distance"
