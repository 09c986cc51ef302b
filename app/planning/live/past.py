"""Writes a vehicle's log as the stops and positions of a solution."""

from math import inf
from typing import Any

from app.planning.clock import tidy
from app.planning.live.day import Day
from app.planning.live.entries import NO_TIME, Entry, OrderKey, last_located
from app.planning.live.remainder import Remainder
from app.planning.live.splice import Splice
from app.schema.prices import Lateness
from app.schema.solution import Cargo, PlannedStop, Position
from app.schema.unchecked import unchecked
from app.schema.values import Amount


def lateness_terms(day: Day, key: OrderKey | None, kind: str) -> Lateness | None:
    stop = getattr(day.orders.get(key), kind, None)
    return (stop and stop.lateness) or day.problem.lateness


def lateness_at(day: Day, key: OrderKey | None, kind: str, start: float) -> tuple[float, float]:
    """How late a stop is at a price, and how much later still."""
    stop, terms = getattr(day.orders.get(key), kind, None), lateness_terms(day, key, kind)
    windows = day.clock.read_windows(stop.time_windows if stop else ())
    past = start - windows[-1][1] if windows and start > windows[-1][1] + NO_TIME else 0.0
    late = min(past, inf if terms.max is None else terms.max) if terms else 0.0
    return tidy(late), past - late


class WrittenLog:
    def __init__(self, remainder: Remainder, splice: Splice) -> None:
        self._day, self._dimensions, self._splice = remainder.day, remainder.dimensions, splice
        self._progress, self._write = splice.state.progress, remainder.clock.write
        self.stops: list[PlannedStop] = []
        self.positions: list[Position] = []
        self._indices: dict[object, int] = {}
        self._last_reload = -1
        # A start with no place is written only where the tour would lack a first stop without it.
        has_first_stop = len(splice.log) > 1 and splice.log[1].type not in ("position", "end")
        has_first_stop |= len(splice.log) == 1 and bool(splice.future)
        for entry, load in zip(splice.log, self._loads(), strict=True):
            if entry.type == "position":
                self.positions.append(self._position(entry))
            elif entry.type != "start" or entry.location or entry.given or not has_first_stop:
                self._indices.setdefault(entry.path, len(self.stops))
                if entry.type == "reload":
                    self._last_reload = len(self.stops)
                self.stops.append(self._stop(entry, load))
        self.aboard = [
            Cargo(order=self._day.orders.id(key), loaded_at=self._indices.get(entry and entry.path))
            for key, entry in self._day.cargo.aboard[self._progress].items()
        ]

    def _distance(self, entry: Entry) -> float | None:
        is_known = self._splice.state.roads.has_distances and entry.distance is not None
        return tidy(entry.distance or 0.0) if is_known else None

    def _position(self, entry: Entry) -> Position:
        assert entry.location is not None
        return Position(
            after=len(self.stops),
            location=entry.location,
            arrival=self._write(entry.arrival),
            departure=self._write(entry.departure),
            distance=self._distance(entry),
        )

    def _stop(self, entry: Entry, load: Amount) -> PlannedStop:
        given, orders = entry.given, self._day.orders
        line: dict[str, Any] = {"type": entry.type, "location": entry.location, "load": load}
        if entry.type != "start":
            line["arrival"] = self._write(entry.arrival)
        if entry.type != "end":
            line["departure"] = self._write(entry.departure)
        if entry.type not in ("start", "end"):
            line.update(start=self._write(entry.start), waiting=self._waiting(entry))
        if given and entry.type == "break":
            line.update(id=given.id, rest=given.rest or None)
        elif given and entry.type == "reload":
            line["reload"] = given.reload
        elif entry.order is not None:
            order, stop = orders.get(entry.order), orders.stop_of(entry)
            if self._day.cargo.is_takeover(entry):
                stop = None
            line.update(
                order=orders.id(entry.order),
                meta=stop.meta if stop else given and given.meta,
                order_meta=order.meta if order else given and given.order_meta,
                late=self._late(entry) if stop else (given and given.late) or 0.0,
            )
        if entry.type == "delivery" and entry.order is not None and self._last_reload >= 0:
            line["loaded_at"] = self._earlier_loading(entry.order)
        if entry in self._splice.done:
            line.update(done=True, reported=entry.reported or None, distance=self._distance(entry))
        return unchecked(PlannedStop, **line, violations=[])

    def _earlier_loading(self, order: OrderKey) -> int | None:
        """Where a delivery-only order came aboard, unless that was at the last reload."""
        boarding = self._day.cargo.boardings[order][-1].entry
        if boarding is None or boarding.type not in ("start", "reload"):
            return None
        index = self._indices.get(boarding.path)
        return None if index == self._last_reload else index

    @staticmethod
    def _waiting(entry: Entry) -> float:
        waiting = entry.start - entry.arrival
        return round(waiting, 6) if waiting > NO_TIME else 0.0

    def _late(self, entry: Entry) -> float:
        """The tour's own figure, unless a report has moved the start."""
        given = entry.given
        if given and abs(self._day.clock.read_opening(given.start) - entry.start) < NO_TIME:
            return given.late or 0.0
        return lateness_at(self._day, entry.order, entry.type, entry.start)[0]

    def _loads(self) -> list[Amount]:
        """The tour's own as far as it was followed, and from then on by each order's amount."""
        log, loads = self._splice.log, list[Amount]()
        planned = (e.path for e in self._progress.plan if e.type not in ("position", "break"))
        load: Amount = 0.0
        is_followed = True
        for entry in log:
            is_handling = entry.type not in ("position", "break")
            is_followed &= not is_handling or next(planned, None) == entry.path
            if is_followed and entry.given and entry.given.load is not None:
                load = entry.given.load
            elif is_handling:
                load = self._load_of(self._day.cargo.after(self._progress, entry))
            loads.append(load)
        if self._splice.loaded and (reload := last_located(log)):
            first = log.index(reload)
            loads[first:] = [self._splice.loaded.load] * (len(log) - first)
        return loads

    def _load_of(self, aboard: tuple[OrderKey, ...]) -> Amount:
        orders = filter(None, map(self._day.orders.get, aboard))
        amounts = filter(None, (self._dimensions.read_amount(order.amount) for order in orders))
        by_dimension = zip((0.0,) * self._dimensions.count, *amounts, strict=True)
        return self._dimensions.write(tuple(map(sum, by_dimension)))
