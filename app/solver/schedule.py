"""A tour's timetable, in plain Python."""

from dataclasses import dataclass
from typing import Literal

from app.solver.model import Amount, StopRef

ViolationKind = Literal["time_window", "capacity", "shift", "ride_time", "break", "limit"]


@dataclass(frozen=True, slots=True)
class Event:
    """One line of a timetable. Every schedule has a start and an end, with or without a place."""

    type: Literal["start", "pickup", "delivery", "break", "end"]
    index: int  # of the order or of the vehicle's break; -1 for the start and the end
    arrival: float
    start: float
    departure: float
    setup: float  # the part of the work that was setup
    travel_time: float  # since the start of the tour
    distance: float  # since the start of the tour
    load: Amount  # on leaving
    violations: dict[ViolationKind, float]  # the excess of each kind


@dataclass(frozen=True, slots=True)
class Schedule:
    events: list[Event]
    travel_cost: float  # the sum of the vehicle's `cost` legs
    missing_roads: list[int]  # events that no road leads to; such a leg counts as zero


TourStop = StopRef | Literal["break"]
