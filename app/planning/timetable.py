"""One vehicle's schedule, as a tour of the solution."""

from collections.abc import Sequence
from typing import Any

from app.planning.clock import tidy
from app.planning.misplaced import Misplaced
from app.planning.translation import Translation
from app.schema.solution import PlannedStop, Tour, Violation, ViolationCounts, ViolationKind
from app.schema.unchecked import unchecked
from app.schema.vehicles import Break
from app.solver import Event, Schedule


def write_tour(
    translation: Translation, number: int, schedule: Schedule, misplaced: Sequence[Misplaced]
) -> Tour:
    vehicle, events = translation.problem.vehicles[number], schedule.events
    breaks = translation.break_sequence(vehicle)
    lines = (_line(translation, number, breaks, event) for event in events)
    stops = [unchecked(PlannedStop, **line, violations=[]) for line in lines]
    for stop, event in zip(stops, events, strict=True):
        for kind, excess in event.violations.items():
            _add_excess(stop, kind, excess)
    visits = [stop for stop in stops[1:-1] if stop.type != "break"] if misplaced else []
    for each in misplaced:
        if all(violation.kind != each.kind for violation in visits[each.position].violations):
            _add_excess(visits[each.position], each.kind, 1.0)
    if vehicle.end is None:
        for violation in stops.pop().violations:
            _add_excess(stops[-1], violation.kind, violation.excess)
    # An overload from the outset needs a stop to stand on, even where the tour has no start.
    if vehicle.start is None and not stops[0].violations:
        del stops[0]
    first, last = events[0], events[-1]
    has_distances = translation.travel.profiles[vehicle.profile].distance is not None
    return unchecked(
        Tour,
        vehicle=vehicle.id,
        cost=tidy(schedule.cost),
        distance=tidy(last.distance) if has_distances else None,
        travel_time=tidy(last.travel_time),
        duration=tidy(last.arrival - first.departure),
        waiting=tidy(sum([event.start - event.arrival for event in events[1:-1]])),
        violations=ViolationCounts.of(stops),
        stops=stops,
        meta=vehicle.meta,
    )


def _add_excess(stop: PlannedStop, kind: ViolationKind, excess: float) -> None:
    for violation in stop.violations:
        if violation.kind == kind:
            violation.excess = tidy(violation.excess + excess)
            return
    stop.violations.append(unchecked(Violation, kind=kind, excess=tidy(excess)))


def _line(
    translation: Translation, number: int, breaks: list[Break], event: Event
) -> dict[str, Any]:
    """The fields of an event's stop, but for its violations."""
    kind, write_time = event.type, translation.clock.write
    vehicle = translation.problem.vehicles[number]
    line: dict[str, Any] = {"type": kind, "load": translation.dimensions.write(event.load)}
    if kind == "start":
        return line | {"location": vehicle.start, "departure": write_time(event.departure)}
    line["arrival"] = arrival = write_time(event.arrival)
    if kind == "end":
        return line | {"location": vehicle.end}
    line["waiting"] = tidy(event.start - event.arrival)
    line["start"] = start = arrival if event.start == event.arrival else write_time(event.start)
    line["departure"] = start if event.departure == event.start else write_time(event.departure)
    if event.is_rest:
        return line | {"rest": True}
    line["slack"] = tidy(event.slack)
    if kind == "break":
        line.update(id=breaks[event.index].id, location=breaks[event.index].location)
    elif kind == "reload":
        reload = translation.reloads.of_vehicle[number].index(event.index)
        line.update(reload=reload, location=vehicle.reloads[reload].location)
    else:
        order = translation.problem.orders[event.index]
        stop = getattr(order, kind)
        line.update(order=order.id, order_meta=order.meta, location=stop.location, meta=stop.meta)
        line["late"] = tidy(event.late)
    return line
