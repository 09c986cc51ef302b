"""A solution, laid out for people."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from math import inf

from app.formats.trips import trip_numbers
from app.planning.clock import figure
from app.schema.faults import printable
from app.schema.places import Location
from app.schema.solution import (
    IN_METRES,
    Change,
    PlannedStop,
    Search,
    Solution,
    Tour,
    Unassigned,
    Violation,
    ViolationKind,
)
from app.solver import StopCause

_HEADINGS = ("Stop", "Order", "Arrive", "Start", "Leave", "Slack", "Load", "")
_VIOLATIONS: dict[ViolationKind, str] = {
    "time_window": "{span} late",
    "capacity": "{number} over capacity",
    "shift": "{span} after the shift",
    "ride_time": "rides {span} too long",
    "break": "{span} late",
    "limit": "{number} over the vehicle's limits",
    "precedence": "out of sequence",
    "eligibility": "on the wrong vehicle",
    "loading": "out of the loading order",
    "relation": "breaks a relation",
}
_WITHOUT_REST = "{span} too long without a rest"  # the violation `break`, at any other stop
_ENDINGS: dict[StopCause | None, str] = {
    "proof": "Proved optimal",
    "time_limit": "Reached the time limit",
    "max_iterations": "Reached the limit of iterations",
    "no_improvement": "Stopped improving",
    "completed": "Completed the search",
    "cancel": "Interrupted",
}


def write_itinerary(solution: Solution) -> str:
    """The verdict comes last, where a terminal leaves it in view."""
    in_metres = solution.travel_source in IN_METRES
    is_priced = solution.objective == "cost" or len(_costs(solution)) > 1
    left_out = [(_name(each.order), each.reason, each.detail) for each in _left_out(solution)]
    spare = [(_name(e.order), e.detail) for e in solution.unassigned if e.reason == "alternative"]
    changes = [(_name(change.order), _change(change)) for change in solution.changes or ()]
    blocks = [
        *(_TourSheet(tour, in_metres, is_priced).lines() for tour in solution.tours),
        ["Unassigned", *table(left_out)] if left_out else [],
        ["Changes", *table(changes)] if changes else [],
        ["Alternatives not used", *table(spare)] if spare else [],
        [f"Warning: {warning}" for warning in solution.warnings],
        [headline(solution) + ".", *_parts(solution), *_ending(solution.search)],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def headline(solution: Solution) -> str:
    return (
        f"Cost {figure(solution.cost)} ({solution.objective}), "
        f"{_count(len(solution.tours), 'tour')}, {_count(solution.violations.total, 'violation')}, "
        f"{len(_left_out(solution))} unassigned"
    )


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _left_out(solution: Solution) -> list[Unassigned]:
    return [each for each in solution.unassigned if each.reason != "alternative"]


def _change(change: Change) -> str:
    if change.change == "moved":
        return f"moved from {_name(change.from_)} to {_name(change.to)}"
    return f"retimed by {figure(change.by)}" if change.by else change.change


def _costs(solution: Solution) -> dict[str, float]:
    return solution.costs.model_dump() if solution.costs else {}


def _parts(solution: Solution) -> Iterator[str]:
    if len(parts := _costs(solution)) > 1:
        yield f"Of that: {', '.join(f'{part} {figure(cost)}' for part, cost in parts.items())}."


def _ending(search: Search | None) -> Iterator[str]:
    if search:
        yield f"{_ENDINGS[search.stopped_by]} after {search.elapsed:.2f} s, seed {search.seed}."


class _TourSheet:
    def __init__(self, tour: Tour, in_metres: bool, is_priced: bool) -> None:
        self._tour = tour
        self._in_metres, self._is_priced = in_metres, is_priced
        begins = tour.stops[0].start or tour.stops[0].departure
        self._day: date | None = begins.date() if isinstance(begins, datetime) else None

    def lines(self) -> list[str]:
        stops = self._tour.stops
        rows = [list(_HEADINGS), *map(self._row, stops, trip_numbers(stops))]
        if not any(map(self._slack, stops)):
            for row in rows:
                del row[_HEADINGS.index("Slack")]
        return [self._title(), *table(rows)]

    def _title(self) -> str:
        tour = self._tour
        facts = [f"duration {self._span(tour.duration)}", f"travel {self._span(tour.travel_time)}"]
        if tour.distance is not None:
            length = f"{tour.distance / 1000:.1f} km" if self._in_metres else figure(tour.distance)
            facts.append(f"distance {length}")
        if (trips := trip_numbers(tour.stops)[-1]) > 1:
            facts.append(f"{trips} trips")
        if self._is_priced and tour.cost is not None:
            facts.append(f"cost {figure(tour.cost)}")
        if tour.out_of_service:
            facts.append("out of service")
        day = f" on {self._day}" if self._day else ""
        return f"Vehicle {_name(tour.vehicle)}{day}: {', '.join(facts)}"

    def _row(self, stop: PlannedStop, trip: int) -> list[str]:
        name = _name(stop.id if stop.order is None else stop.order)
        return [
            "rest" if stop.rest else stop.type,
            f"for trip {trip}" if stop.type == "reload" else name,
            *map(self._time, (stop.arrival, stop.start, stop.departure)),
            self._slack(stop),
            _load(stop.load),
            "  ".join(self._notes(stop)),
        ]

    def _slack(self, stop: PlannedStop) -> str:
        return "" if stop.slack is None or stop.slack == inf else self._span(stop.slack)

    def _notes(self, stop: PlannedStop) -> Iterator[str]:
        if stop.done:
            yield "done"
        if stop.location and (stop.type == "break" or stop.location.address):
            yield f"at {_place(stop.location)}"
        if stop.late:
            yield f"{self._span(stop.late)} late, as allowed"
        for violation in stop.violations:
            yield self._violation(violation, stop)

    def _time(self, time: float | datetime | None) -> str:
        if not isinstance(time, datetime):
            return "" if time is None else figure(time)
        return f"{time:%H:%M}" if time.date() == self._day else f"{time:%H:%M on %m-%d}"

    def _span(self, span: float) -> str:
        if self._day is None:
            return figure(span)
        if span < 60:
            return f"{figure(span) if span < 1 else round(span)} s"
        hours, minutes = divmod(round(span / 60), 60)
        return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"

    def _violation(self, violation: Violation, stop: PlannedStop) -> str:
        lacks_rest = violation.kind == "break" and (stop.type != "break" or stop.rest)
        words = _WITHOUT_REST if lacks_rest else _VIOLATIONS[violation.kind]
        return "! " + words.format(
            span=self._span(violation.excess), number=figure(violation.excess)
        )


def _load(load: float | dict[str, float]) -> str:
    if isinstance(load, dict):
        return ", ".join(f"{figure(amount)} {_name(name)}" for name, amount in load.items())
    return figure(load)


def _place(location: Location) -> str:
    if location.address:
        return printable(location.address)
    keys = location.model_dump(exclude_none=True)
    return printable(", ".join(f"{key} {value}" for key, value in keys.items()))


def _name(name: str | int | None) -> str:
    return "" if name is None else printable(str(name))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" + "s" * (number != 1)
