"""A tour of the last solution as one list of stops and positions, in the solver's time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Literal

from app.planning.clock import Clock
from app.schema.faults import InvalidProblem, Path, quote
from app.schema.ids import IdIndex
from app.schema.live import LiveStop, LiveTour
from app.schema.orders import Order, Stop
from app.schema.places import Location
from app.schema.problem import Problem
from app.schema.tours import StopType
from app.schema.values import composed
from app.solver import TOLERANCE

NO_TIME = 10 * TOLERANCE
"""Written times are rounded, so a gap of less than this is none."""

OrderKey = int | str
"""An order's position in the problem, or the spelled id of one that has gone from it."""


@dataclass(slots=True, eq=False)
class Entry:
    """At a position the vehicle only stands, so its `start` is its departure."""

    type: StopType | Literal["position"]
    path: Path
    location: Location | None
    arrival: float
    start: float
    departure: float
    order: OrderKey | None = None
    given: LiveStop | None = None  # None unless it is a stop of the last solution
    distance: float | None = None  # from the last entry with a location; None until measured
    was_done: bool = False  # in the last solution
    reported: bool = False

    @property
    def is_rest(self) -> bool:
        return bool(self.given and self.given.rest)

    @property
    def is_return(self) -> bool:
        """The vehicle's end, or what became of it when the vehicle was sent out again."""
        is_unlisted = self.given is None or self.given.reload is None
        return self.type == "end" or (self.type == "reload" and is_unlisted)

    def is_at(self, location: Location | None) -> bool:
        return bool(location and self.location and location.key == self.location.key)


class Orders:
    """Those of the problem, and those that only the last solution's tours still name."""

    def __init__(self, problem: Problem) -> None:
        self._orders = problem.orders
        self._index = IdIndex(problem.orders)
        self._gone: dict[OrderKey, str | int] = {}

    def key(self, reference: str | int | None) -> OrderKey:
        assert reference is not None
        if (number := self._index.find(reference)) is not None:
            return number
        self._gone.setdefault(spelled := composed(str(reference)), reference)
        return spelled

    def get(self, key: OrderKey | None) -> Order | None:
        return self._orders[key] if isinstance(key, int) else None

    def stop_of(self, entry: Entry) -> Stop | None:
        order = self.get(entry.order)
        if order is None:
            return None
        return order.pickup if entry.type == "pickup" else order.delivery

    def id(self, key: OrderKey) -> str | int:
        return self._orders[key].id if isinstance(key, int) else self._gone[key]

    def name(self, key: OrderKey) -> str:
        return f"order {quote(self.id(key))}"


def last_located(entries: Sequence[Entry]) -> Entry | None:
    return next((entry for entry in reversed(entries) if entry.location), None)


def read_entries(tour: LiveTour, path: Path, clock: Clock, orders: Orders) -> list[Entry]:
    """They begin with a start, with or without a place."""
    entries = list(_stops(tour, path, clock, orders))
    for number, given in reversed(list(enumerate(tour.positions))):
        place = *path, "positions", number
        arrival = _written(clock, given.arrival, place)
        departure = _written(clock, given.departure, place)
        position = Entry("position", place, given.location, arrival, departure, departure)
        position.distance = given.distance
        entries.insert(min(given.after, len(tour.stops)), position)
    if entries and entries[0].type != "start":
        began = entries[0].arrival
        entries.insert(0, Entry("start", path, None, began, began, began))
    _check_sequence(entries)
    return entries


def _stops(tour: LiveTour, path: Path, clock: Clock, orders: Orders) -> Iterator[Entry]:
    for number, stop in enumerate(tour.stops):
        place = *path, "stops", number
        if stop.type == "start" or stop.type == "end":
            time = stop.departure if stop.type == "start" else stop.arrival
            arrival = start = departure = _written(clock, time, place)
        else:
            arrival = _written(clock, stop.arrival, place)
            start = _written(clock, stop.start, place)
            departure = _written(clock, stop.departure, place)
        order = orders.key(stop.order) if stop.type in ("pickup", "delivery") else None
        yield Entry(
            *(stop.type, place, stop.location, arrival, start, departure, order, stop),
            distance=stop.distance if stop.done else None,
            was_done=bool(stop.done),
            reported=bool(stop.reported),
        )


def _written(clock: Clock, time: float | datetime | None, path: Path) -> float:
    if time is None or isinstance(time, datetime) != clock.has_timestamps:
        form = "timestamps" if clock.has_timestamps else "numbers"
        raise InvalidProblem.at(
            path, f"Its times must be {form}, as /live/now is. Send the last solution's own."
        )
    return clock.read_written(time)


def _check_sequence(entries: list[Entry]) -> None:
    for before, entry in pairwise(entries):
        if entry.type == "start" or before.type == "end":
            fault = "A tour begins with its start, and ends with its end."
        elif max(before.departure - entry.arrival, entry.arrival - entry.start) > NO_TIME or (
            entry.start - entry.departure > NO_TIME
        ):
            fault = "Its times run backwards. Send the last solution's `tours` as they are."
        else:
            continue
        raise InvalidProblem.at(entry.path, fault)
