"""A plan as rows: one for each stop, and for each stop of an order that is left out."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from math import isfinite
from typing import Any

from app.formats.trips import trip_numbers
from app.schema.checks.units import why_seconds
from app.schema.places import Location
from app.schema.problem import Problem
from app.schema.solution import IN_METRES, PlannedStop, Solution, Tour

Value = str | float | datetime
Row = dict[str, Value]

_PLACE = ("address", "lat", "lon", "x", "y", "index", "node")
_MATCH = ("matched", "precision", "doubt")
_SPANS = ("waiting", "late", "slack")
_ALWAYS = ("vehicle", "sequence", "type", "order", "arrival", "start", "departure")
_MOST_META = 100  # columns; the rarer keys share one


class PlanRows:
    """Durations are minutes where the problem counts in seconds."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self._solution = solution
        self._suffix, self._scale = (" (min)", 60) if why_seconds(problem) else ("", 1)
        self._loads: dict[str, None] = {}
        self._metas: list[tuple[Row, dict[str, Any]]] = []
        self.tours = [list(self._tour(tour)) for tour in solution.tours]
        self.unassigned = list(self._unassigned(problem))
        own = [
            *("vehicle", "sequence", "trip", "type", "order", *_PLACE),
            *("arrival", "start", "departure", *(span + self._suffix for span in _SPANS)),
            *(*self._loads, "done", "violations", "reason", "detail", *_MATCH),
        ]
        self._headers = own + self._add_meta(own)

    def headers(self, rows: Sequence[Row], always: Sequence[str] = _ALWAYS) -> list[str]:
        """Those that these rows have a value for."""
        used = set(always).union(*rows)
        return [header for header in self._headers if header in used]

    def summary(self) -> list[Row]:
        """A row for each tour."""
        is_metres = self._solution.travel_source in IN_METRES
        distance, metres = ("distance (km)", 1000) if is_metres else ("distance", 1)
        return [
            _filled(
                {
                    "vehicle": str(tour.vehicle),
                    "stops": sum(stop.order is not None for stop in tour.stops),
                    distance: tour.distance and round(tour.distance / metres, 2),
                    f"travel{self._suffix}": self._span(tour.travel_time),
                    f"duration{self._suffix}": self._span(tour.duration),
                    "cost": tour.cost and round(tour.cost, 2),
                    "violations": tour.violations.total,
                }
            )
            for tour in self._solution.tours
        ]

    def _tour(self, tour: Tour) -> Iterator[Row]:
        trips = trip_numbers(tour.stops)
        for sequence, (stop, trip) in enumerate(zip(tour.stops, trips, strict=True)):
            row = _filled(
                {
                    "vehicle": str(tour.vehicle),
                    "sequence": sequence,
                    "trip": trip if trips[-1] > 1 else None,
                    "type": "rest" if stop.rest else stop.type,
                    "order": next((str(n) for n in (stop.order, stop.id) if n is not None), None),
                    **_place(stop.location),
                    **self._figures(stop),
                    "done": "yes" if stop.done else None,
                    "violations": ", ".join(each.kind for each in stop.violations) or None,
                }
            )
            own = tour.meta if sequence == 0 and stop.type == "start" else None
            self._metas.append((row, (own or {}) | (stop.order_meta or {}) | (stop.meta or {})))
            yield row

    def _figures(self, stop: PlannedStop) -> dict[str, Value | None]:
        loads = stop.load if isinstance(stop.load, dict) else {"": stop.load}
        figures: dict[str, Value | None] = {
            f"load ({name})" if name else "load": size for name, size in loads.items()
        }
        self._loads |= dict.fromkeys(figures)
        for key in ("arrival", "start", "departure"):
            figures[key] = getattr(stop, key)
        for key, span in zip(_SPANS, (stop.waiting, stop.late or None, stop.slack), strict=True):
            figures[key + self._suffix] = self._span(span)
        return figures

    def _span(self, span: float | None) -> float | None:
        if span is None or not isfinite(span):
            return None
        return round(span / self._scale, 1) if self._suffix else span

    def _unassigned(self, problem: Problem) -> Iterator[Row]:
        orders = {order.id: order for order in problem.orders}
        for entry in self._solution.unassigned:
            for kind, stop in orders[entry.order].stops.items():
                place = _place(getattr(entry, kind) or stop.location)
                why = {"reason": entry.reason, "detail": entry.detail}
                row = _filled({"type": kind, "order": str(entry.order), **place, **why})
                self._metas.append((row, (entry.meta or {}) | (stop.meta or {})))
                yield row

    def _add_meta(self, own: list[str]) -> list[str]:
        """Puts each row's `meta` into it, and returns the headers of those columns."""
        counts = Counter(key for _, meta in self._metas for key in meta)
        common = {key for key, _ in counts.most_common(_MOST_META)}
        taken, headers = {*own, "meta"}, {}
        for key in filter(common.__contains__, counts):
            header = key
            while header in taken:
                header = f"meta {header}"
            taken.add(header)
            headers[key] = header
        for row, meta in self._metas:
            row |= _filled({headers[key]: _value(meta[key]) for key in meta if key in common})
            if rare := {key: value for key, value in meta.items() if key not in common}:
                row["meta"] = json.dumps(rare, ensure_ascii=False)
        return [*headers.values(), "meta"]


def _place(location: Location | None) -> dict[str, Value | None]:
    return {key: getattr(location, key) for key in (*_PLACE, *_MATCH)} if location else {}


def _value(value: Any) -> Value | None:
    """A spreadsheet program would round a long whole number, such as a parcel's."""
    if value is None or type(value) is str or (type(value) in (int, float) and abs(value) < 1e11):
        return value  # type: ignore[no-any-return]
    return json.dumps(value, ensure_ascii=False)


def _filled(row: dict[str, Value | None]) -> Row:
    return {header: value for header, value in row.items() if value is not None}
