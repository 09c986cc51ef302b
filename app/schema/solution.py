"""The answer."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer

from app.schema.options import Algorithm
from app.schema.places import Location
from app.schema.problem import Objective
from app.schema.tours import StopType
from app.schema.values import Omitted
from app.solver import Part, StopCause

ViolationKind = Literal[
    "time_window",
    "capacity",
    "shift",
    "ride_time",
    "break",
    "limit",
    "precedence",
    "eligibility",
    "loading",
    "relation",
]
Reason = Literal[
    "skills",
    "capacity",
    "time_window",
    "ride_time",
    "limit",
    "unreachable",
    "no_room",
    "too_costly",
    "relation",
    "alternative",
    "not_loaded",
    "address_not_found",
]
TravelSource = Literal["euclidean", "great_circle", "osrm", "valhalla", "matrix", "network"]
ROUTERS = ("osrm", "valhalla")
IN_METRES = ("great_circle", *ROUTERS)

_Bound = Annotated[
    Omitted[float],
    BeforeValidator(lambda bound: inf if bound is None else bound),
    PlainSerializer(lambda bound: None if bound == inf else bound, return_type=float | None),
]
"""Infinite is written as `null`, and None is left out."""


class Output(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, serialize_by_alias=True)


class Violation(Output):
    kind: ViolationKind
    excess: float
    """By how much the rule is broken; 1 for the kinds that have no measure, as `precedence`."""


class ViolationCounts(Output):
    model_config = ConfigDict(frozen=True)

    total: int
    time_window: int
    capacity: int
    shift: int
    ride_time: int
    break_: int = Field(alias="break")
    limit: int
    precedence: int
    eligibility: int
    loading: int = 0
    relation: int = 0

    @classmethod
    def of(cls, stops: Iterable["PlannedStop"]) -> Self:
        kinds = [violation.kind for stop in stops for violation in stop.violations]
        return cls._of_kinds(tuple(sorted(kinds)))

    @classmethod
    @lru_cache(maxsize=1)  # tour after tour has none
    def _of_kinds(cls, kinds: tuple[str, ...]) -> Self:
        counts = Counter(kinds)
        counts["total"] = len(kinds)
        keys = (field.alias or name for name, field in cls.model_fields.items())
        return cls(**{key: counts[key] for key in keys})


class PlannedStop(Output):
    """A `start` has only a departure and an `end` only an arrival. A `break` may lack a place."""

    type: StopType
    order: Omitted[str | int] = None
    id: Omitted[str | int] = None
    """Of a break that has one."""
    rest: Omitted[bool] = None
    """True for a break that the vehicle's `rests` call for."""
    reload: Omitted[int] = None
    """Of a reload: its index in the vehicle's `reloads`."""
    location: Omitted[Location] = None
    arrival: Omitted[float | datetime] = None
    waiting: Omitted[float] = None
    start: Omitted[float | datetime] = None
    """When work begins: setup, then service."""
    departure: Omitted[float | datetime] = None
    late: Omitted[float] = None
    """Of a pickup or a delivery: how far past its last window it starts, within `lateness`."""
    slack: _Bound = None
    """How much later it could start before it or a later stop misses a window or the shift. Null
    if there is no such bound. The start, the end and rests have none."""
    load: float | dict[str, float]
    """After the stop, in the form of `amount`."""
    violations: list[Violation]
    meta: Omitted[dict[str, Any]] = None
    """The stop's."""
    order_meta: Omitted[dict[str, Any]] = None
    done: Omitted[bool] = None
    """With `live`: true once its work has started."""
    reported: Omitted[bool] = None
    """True if a report says that it is done, or that the vehicle starts here."""
    distance: Omitted[float] = None
    """Of a done stop: the length of the leg that led to it."""
    loaded_at: Omitted[int] = None
    """Of a done delivery whose order has stayed aboard through a reload: as in `aboard`."""


class Position(Output):
    """A place between two stops, where a vehicle was reported or stood."""

    after: int
    """How many of the tour's stops come before it."""
    location: Location
    arrival: float | datetime
    departure: float | datetime
    distance: Omitted[float] = None
    """The length of the leg that led to it."""


class Cargo(Output):
    order: str | int
    loaded_at: Omitted[int] = None
    """The index of that stop in the tour. Absent: before the first."""


class LineString(Output):
    type: Literal["LineString"] = "LineString"
    coordinates: list[tuple[float, float]]
    """Longitude, then latitude, as in GeoJSON."""


class Tour(Output):
    vehicle: str | int
    cost: Omitted[float] = None
    """What this tour adds to the solution's cost, but for a makespan and a balance."""
    distance: float | None
    """Null where the matrix or the network has no distances."""
    travel_time: float
    duration: float
    """From departure to finish."""
    waiting: float
    violations: ViolationCounts
    stops: list[PlannedStop]
    positions: Omitted[list[Position]] = None
    """With `live`."""
    aboard: Omitted[list[Cargo]] = None
    """With `live`: the orders aboard now, or when the vehicle went out of service."""
    out_of_service: Omitted[bool] = None
    geometry: Omitted[LineString] = None
    """The path along the streets, with `options.geometry`, once the search has ended."""
    meta: Omitted[dict[str, Any]] = None
    """The vehicle's."""


class Unassigned(Output):
    order: str | int
    reason: Reason
    """`alternative` in a `one_of`; else why the order is impossible even alone; else `relation`,
    `too_costly` if it is optional, or `no_room`."""
    detail: str
    pickup: Omitted[Location] = None
    """Where its pickup is, if that was given as an address. Not found: it has no coordinates."""
    delivery: Omitted[Location] = None
    """The same for its delivery."""
    meta: Omitted[dict[str, Any]] = None
    """The order's."""


class Change(Output):
    order: str | int
    change: Literal["added", "removed", "moved", "retimed"]
    from_: Omitted[str | int] = Field(default=None, alias="from")
    """The vehicle that a moved order had."""
    to: Omitted[str | int] = None
    by: Omitted[float] = None
    """How much later a retimed order's last stop starts; negative if earlier."""


class Search(Output):
    algorithm: Algorithm
    seed: int
    threads: int
    rollouts: int
    iterations: int
    elapsed: float
    """Seconds."""
    found_by: Part
    """The part of the search that found these tours."""
    stopped_by: StopCause | None
    """Null while the search goes on."""


class CostParts(Output):
    """They add up to `cost`. Only those are there that the problem has a price for."""

    fixed: Omitted[float] = None
    distance: Omitted[float] = None
    travel_time: Omitted[float] = None
    duration: Omitted[float] = None
    makespan: Omitted[float] = None
    stops: Omitted[float] = None
    overtime: Omitted[float] = None
    lateness: Omitted[float] = None
    penalties: Omitted[float] = None
    balance: Omitted[float] = None
    changes: Omitted[float] = None


class Solution(Output):
    cost: float
    """The objective, plus fixed costs, overtime, lateness, penalties, balance and changes."""
    costs: Omitted[CostParts] = None
    """Absent, as is each tour's `cost`, in a job that an earlier release has solved."""
    objective: Objective
    feasible: bool
    """True if there are no violations. Orders may still be unassigned."""
    proven_optimal: bool
    violations: ViolationCounts
    tours: list[Tour]
    unassigned: list[Unassigned]
    changes: Omitted[list[Change]] = None
    """With `live`: how this plan differs from its `tours`."""
    warnings: list[str]
    travel_source: TravelSource
    search: Search | None
    """Null for an evaluation."""
