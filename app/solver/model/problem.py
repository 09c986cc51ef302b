"""What the solver is asked, in plain Python: indices and numbers, with no names or units.

Times should count from an origin near the plan, because epoch values leave too few digits for
`TOLERANCE`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from math import inf
from typing import Literal, NamedTuple

from app.solver.model.lines import Floats, Lines

TOLERANCE = 1e-6
"""Every limit is inclusive, to within this much."""

Window = tuple[float, float]
Amount = tuple[float, ...]
"""One number for each of the model's dimensions. Empty means zero, or no limit for a capacity."""


class Objective(IntEnum):
    TRAVEL = 0  # the sum of each vehicle's `cost` legs: travel time, distance or money
    DURATION = 1
    MAKESPAN = 2  # counted from the earliest shift start of any vehicle


class Violation(IntEnum):
    """The kinds that a timetable can have. A stop has at most one violation of each."""

    TIME_WINDOW = 0
    SHIFT = 1
    BREAK = 2
    CAPACITY = 3
    RIDE_TIME = 4
    LIMIT = 5  # any of the vehicle's `max_` limits
    LOADING = 6  # no search breaks these two
    RELATION = 7


class Loading(IntEnum):
    ANY = 0
    LIFO = 1
    DELIVERIES_FIRST = 2


class Workload(IntEnum):
    """The figure of a tour that a balance keeps small."""

    STOPS = 0
    DURATION = 1
    TRAVEL_TIME = 2
    DISTANCE = 3
    LOAD = 4  # the peak, as a share of the capacity


class RelationType(IntEnum):
    SAME_VEHICLE = 0
    DIFFERENT_VEHICLES = 1
    ALL_OR_NONE = 2
    ONE_OF = 3
    SEQUENCE = 4
    DIRECT_SEQUENCE = 5


class StopRef(NamedTuple):
    order: int
    type: Literal["pickup", "delivery"]


class ReloadRef(NamedTuple):
    reload: int  # in `Model.reloads`


Visit = StopRef | ReloadRef
Tours = Sequence[Sequence[Visit]]
"""The stops of each vehicle, in the order of `Model.vehicles`. An unused vehicle has none."""


class Lateness(NamedTuple):
    """How long after its last window work may still start, and at what price."""

    most: float = 0.0
    rate: float = 0.0
    fee: float = 0.0


ON_TIME = Lateness()


@dataclass(frozen=True, slots=True)
class Stop:
    """Work is setup, then service. It starts inside a window."""

    place: int
    windows: tuple[Window, ...] = ()  # sorted and disjoint; empty means any time
    service: float = 0.0
    setup: float = 0.0  # not paid when the vehicle is at this place already
    site: range | None = None  # the places that count as this one for setup, if it has copies
    lateness: Lateness = ON_TIME


@dataclass(frozen=True, slots=True)
class Order:
    pickup: Stop | None
    delivery: Stop | None
    amount: Amount = ()
    returned: Amount = ()  # taken on in exchange, at the stop of a delivery-only order
    priority: float = 0.0
    weight: float = 1.0  # what leaving it out adds to the count of orders left out
    max_ride_time: float = inf
    vehicles: frozenset[int] | None = None  # those that may serve it; None means all
    required: bool = False  # never dropped to save a violation
    penalty: float = inf  # a finite one makes it optional, unless it is required
    available_from: float = -inf  # the trip that carries it leaves no sooner
    is_aboard: bool = False  # a delivery-only order that is loaded at the start, whatever follows
    previous_vehicle: int | None = None  # any other pays `Model.change_cost` for it


@dataclass(frozen=True, slots=True)
class Break:
    duration: float
    windows: tuple[Window, ...] = ()
    place: int | None = None  # None: at a stop or on the road
    if_spanned: bool = False
    max_load: Amount = ()


class Rest(NamedTuple):
    """A pause of `duration` is due after so much driving, or so much time on duty."""

    after: float
    duration: float
    counts_work: bool = False
    used: float = 0.0  # of `after`, at the tour's start


class Legs(NamedTuple):
    """A quantity between places: one of the model's matrices, times a factor."""

    matrix: int = 0
    factor: float = 1.0


FIRST_MATRIX = Legs()


class Period(NamedTuple):
    """The travel times from a moment on, until the next period begins."""

    begins: float
    time: Legs


@dataclass(frozen=True, slots=True)
class Vehicle:
    start: int | None = None
    end: int | None = None
    capacity: Amount = ()
    shift: Window = (0.0, inf)
    fixed_departure: bool = False
    fixed_cost: float = 0.0
    time: Legs = FIRST_MATRIX
    distance: Legs = FIRST_MATRIX
    cost: Legs = FIRST_MATRIX  # read only under `Objective.TRAVEL`; traffic leaves it as it is
    per_travel_time: float = 0.0  # these prices hold under any objective
    per_duration: float = 0.0
    per_stop: float = 0.0
    per_overtime: float = 0.0
    overtime_after: float = inf  # a duration
    overtime_from: float = inf  # a time
    breaks: tuple[Break, ...] = ()  # taken in this order, at a stop or on the road
    max_duration: float = inf
    max_travel_time: float = inf
    max_distance: float = inf
    max_stops: int | None = None
    locked: tuple[Visit, ...] = ()  # their orders are required, and bound to this vehicle
    rests: tuple[Rest, ...] = ()
    traffic: tuple[Period, ...] = ()  # sorted, and with the roads of `time`, which holds before
    loading: Loading = Loading.ANY
    reloads: tuple[int, ...] = ()  # in `Model.reloads`
    max_reloads: int | None = None
    # Of a tour that goes on from an earlier one.
    departed_at: float = inf  # for breaks `if_spanned`
    workload_done: float = 0.0
    loads_at_start: bool = True  # else its first trip delivers only what `is_aboard`


@dataclass(frozen=True, slots=True)
class Relation:
    """An order is in one `ONE_OF` at most, whose first order's priority and penalty hold."""

    type: RelationType
    orders: tuple[int, ...]
    groups: tuple[int, ...] = ()  # of `DIFFERENT_VEHICLES`: one for each order
    stop_types: tuple[Literal["pickup", "delivery"], ...] = ()  # of a sequence: one for each order


class Balance(NamedTuple):
    by: Workload
    rate: float | None = None  # None: the largest workload ranks before the cost


@dataclass(frozen=True, slots=True)
class Model:
    matrices: Sequence[Floats | Lines]  # square, from place to place; inf means no road
    vehicles: Sequence[Vehicle]
    orders: Sequence[Order]
    dimensions: int = 0
    objective: Objective = Objective.TRAVEL
    may_drop: bool = False  # leave orders out rather than break a rule
    metric: bool = False  # the matrices are known to keep the triangle inequality
    reloads: Sequence[Stop] = ()
    relations: Sequence[Relation] = ()
    balance: Balance | None = None
    margin: float = 0.0
    change_cost: float = 0.0
