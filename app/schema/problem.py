"""The request. Rules that span several objects are in `checks`."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import ConfigDict, Field, GetJsonSchemaHandler, field_validator, model_validator
from pydantic_core import CoreSchema

from app.schema.durations import Duration
from app.schema.effort import UNTIL_ENOUGH_FAULTS
from app.schema.faults import Path
from app.schema.limits import MAX_BREAKS, MAX_PROFILES, MAX_URL
from app.schema.options import Options
from app.schema.places import Location, Matrix, Network
from app.schema.prices import Overtime, Rates
from app.schema.times import Date
from app.schema.values import (
    ANY_CASE,
    Amount,
    Count,
    Id,
    Input,
    Meta,
    Name,
    Quantity,
    Skills,
    Speed,
    SpeedFactor,
    Term,
    at_most,
    number_between,
)
from app.schema.windows import Window, Windows
from app.schema.zones import Zone

Objective = Literal["travel_time", "distance", "duration", "makespan", "cost"]
OrderStopType = Literal["pickup", "delivery"]
StopType = Literal["start", "pickup", "delivery", "break", "end"]


class Stop(Input):
    location: Location
    time_windows: Windows = Field(default_factory=list)
    """`[[from, to], ...]` on the start of work. Either end may be null; empty means any time."""
    service: Duration = 0.0
    """Time spent at this stop."""
    setup: Duration = 0.0
    """Time before service, paid only on arriving from another location."""
    meta: Meta | None = None


class Order(Input):
    """Served whole, by one vehicle, or not at all. It has a pickup, a delivery or both."""

    id: Id
    pickup: Stop | None = None
    """Absent: aboard from the start."""
    delivery: Stop | None = None
    """Absent: aboard to the end."""
    amount: Amount = 0.0
    """A number, or named dimensions such as `{"kg": 12.5, "pallets": 1}`."""
    skills: Skills = Field(default_factory=list)
    """The vehicle must have them all."""
    priority: Annotated[float, number_between(0, 100)] = 0.0
    """Higher is more important. It decides what is dropped, not what comes first."""
    penalty: Quantity | None = None
    """Makes it optional: leaving it out costs this much, and counts as nothing else."""
    max_ride_time: Duration | None = None
    """From leaving the pickup to starting the delivery."""
    vehicle: Id | None = None
    """Only this vehicle may serve it."""
    aboard: bool = False
    """With `vehicle` and no pickup: already loaded, so never dropped."""
    meta: Meta | None = None

    @model_validator(mode="after")
    def _check_stops(self) -> Self:
        if self.pickup is None and self.delivery is None:
            raise ValueError("An order needs a `pickup`, a `delivery` or both.")
        return self

    @property
    def stops(self) -> dict[OrderStopType, Stop]:
        stops: dict[OrderStopType, Stop] = {}
        if self.pickup is not None:
            stops["pickup"] = self.pickup
        if self.delivery is not None:
            stops["delivery"] = self.delivery
        return stops


class Break(Input):
    id: Id | None = None
    duration: Duration
    time_windows: Windows = Field(default_factory=list)
    """On the start of the break."""


class LockedStop(Input):
    model_config = ConfigDict(extra="ignore")  # so that a solution's stops can be sent as they are

    type: Annotated[OrderStopType, ANY_CASE]
    order: Id


class Vehicle(Input):
    id: Id
    start: Location | None = None
    """Absent: the tour begins at its first stop."""
    end: Location | None = None
    """Absent: the tour ends at its last stop."""
    capacity: Amount | None = None
    """In the form of `amount`. Absent, or a dimension not named, is unlimited."""
    shift: Window = (None, None)
    """`[from, to]`. Without `from`: 0, or with timestamps early enough for the earliest window."""
    fixed_departure: bool = False
    """Leave at the shift's start, not as late as possible."""
    fixed_cost: Quantity = 0.0
    """Added to the cost if the vehicle is used."""
    costs: Rates | None = None
    """For the objective `cost`. If one vehicle has them, all must."""
    overtime: Overtime | None = None
    skills: Skills = Field(default_factory=list)
    profile: Term | None = None
    """Which of `matrices`, or which OSRM profile."""
    speed_factor: SpeedFactor = 1.0
    """Travel times are divided by it."""
    breaks: list[Annotated[Break, UNTIL_ENOUGH_FAULTS]] = Field(
        default_factory=list, max_length=MAX_BREAKS
    )
    max_duration: Duration | None = None
    max_travel_time: Duration | None = None
    max_distance: Quantity | None = None
    max_stops: Count | None = None
    """Pickups and deliveries together."""
    locked: list[LockedStop] = Field(default_factory=list, fail_fast=True)
    """The tour begins with exactly these stops."""
    meta: Meta | None = None


class GivenStop(Input):
    """A stop of a given tour. The other keys of a solution's stop are ignored."""

    model_config = ConfigDict(extra="ignore")

    type: Annotated[StopType, ANY_CASE]
    order: Id | None = None
    """Required for a pickup or a delivery."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.order is None and self.type in ("pickup", "delivery"):
            raise ValueError(f"A {self.type} needs its `order`.")
        return self


class GivenTour(Input):
    """A vehicle's stops in sequence. The other keys of a solution's tour are ignored."""

    model_config = ConfigDict(extra="ignore")

    vehicle: Id
    stops: list[GivenStop] = Field(fail_fast=True)


class Webhook(Input):
    url: str = Field(min_length=1, max_length=MAX_URL)
    """It must begin with one of the service's TOURWRIGHT_WEBHOOK_URLS."""


_Matrices = Annotated[
    dict[Term, Matrix],
    Field(min_length=1, max_length=MAX_PROFILES),
    at_most(MAX_PROFILES, "matrices"),
]


def _usual_objective() -> Objective:
    """Not a plain default, which generated clients would send beside `costs`."""
    return "travel_time"


class Problem(Input):
    """Times are all numbers in one unit, or all ISO 8601 timestamps and clock times."""

    example: ClassVar[dict[str, Any]] = {
        "vehicles": [{"id": "van-1", "start": {"x": 0, "y": 0}, "capacity": 10, "shift": [0, 480]}],
        "orders": [
            {
                "id": "A",
                "amount": 3,
                "pickup": {"location": {"x": 10, "y": 0}, "time_windows": [[0, 60]], "service": 5},
                "delivery": {
                    "location": {"x": 40, "y": 40},
                    "time_windows": [[90, 120]],
                    "service": 5,
                },
            }
        ],
        "objective": "makespan",
        "options": {"time_limit": 2, "seed": 1},
    }
    takes_webhook: ClassVar[bool] = False

    vehicles: list[Annotated[Vehicle, UNTIL_ENOUGH_FAULTS]] = Field(min_length=1)
    orders: list[Annotated[Order, UNTIL_ENOUGH_FAULTS]]
    objective: Annotated[Objective, ANY_CASE] = Field(default_factory=_usual_objective)
    """By default `travel_time`, or `cost` if the vehicles have `costs`."""
    on_infeasible: Annotated[Literal["violate", "drop"], ANY_CASE] = "violate"
    """`violate`: serve every order and count what breaks. `drop`: leave orders out instead."""
    date: Date | None = None
    """With `timezone`: the day of clock times such as `09:00`."""
    timezone: Zone | None = None
    """An IANA name, for timestamps without an offset and for those of the solution."""
    speed: Speed | None = None
    """Distance per unit of time: by default 1 for x/y, and 7 metres a second for lat/lon."""
    matrix: Matrix | None = None
    matrices: _Matrices | None = None
    """One matrix for each vehicle `profile`."""
    network: Network | None = None
    initial_tours: list[GivenTour] | None = Field(default=None, fail_fast=True)
    """A hint, such as an earlier solution's `tours`. It may be partial, stale or invalid."""
    options: Options = Field(default_factory=Options)
    name: Name | None = None
    """Text by which people know this plan. A job echoes it."""
    webhook: Webhook | None = None
    """Called when the job ends. Only `/v1/jobs` takes it."""

    @field_validator("webhook")
    @classmethod
    def _check_webhook(cls, webhook: Webhook | None) -> Webhook | None:
        if not cls.takes_webhook:
            raise ValueError("Only a job has a `webhook`. Leave it out, or post to /v1/jobs.")
        return webhook

    @model_validator(mode="after")
    def _choose_objective(self) -> Self:
        is_priced = any(vehicle.costs is not None for vehicle in self.vehicles)
        if is_priced and "objective" not in self.model_fields_set:
            self.objective = "cost"
        return self

    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler, /
    ) -> dict[str, Any]:
        schema = handler(core_schema)
        handler.resolve_ref_schema(schema)["examples"] = [cls.example]
        return schema

    def stops(self) -> Iterator[tuple[Path, Stop]]:
        for number, order in enumerate(self.orders):
            for kind, stop in order.stops.items():
                yield ("orders", number, kind), stop

    def locations(self) -> Iterator[tuple[Path, Location]]:
        for number, vehicle in enumerate(self.vehicles):
            for key, location in (("start", vehicle.start), ("end", vehicle.end)):
                if location is not None:
                    yield ("vehicles", number, key), location
        for path, stop in self.stops():
            yield (*path, "location"), stop.location

    def windows(self) -> Iterator[tuple[Path, Window]]:
        """Every pair of times: shifts, overtime, and the windows of breaks and stops."""
        for number, vehicle in enumerate(self.vehicles):
            yield ("vehicles", number, "shift"), vehicle.shift
            if vehicle.overtime and vehicle.overtime.from_ is not None:
                yield ("vehicles", number, "overtime", "from"), (vehicle.overtime.from_, None)
            for position, rest in enumerate(vehicle.breaks):
                for k, window in enumerate(rest.time_windows):
                    yield ("vehicles", number, "breaks", position, "time_windows", k), window
        for path, stop in self.stops():
            for k, window in enumerate(stop.time_windows):
                yield (*path, "time_windows", k), window

    def durations(self) -> Iterator[tuple[Path, float | None]]:
        """Every length of time but those of travel."""
        for path, stop in self.stops():
            yield (*path, "service"), stop.service
            yield (*path, "setup"), stop.setup
        for number, order in enumerate(self.orders):
            yield ("orders", number, "max_ride_time"), order.max_ride_time
        for number, vehicle in enumerate(self.vehicles):
            yield ("vehicles", number, "max_duration"), vehicle.max_duration
            yield ("vehicles", number, "max_travel_time"), vehicle.max_travel_time
            if vehicle.overtime:
                yield ("vehicles", number, "overtime", "after"), vehicle.overtime.after
            for position, rest in enumerate(vehicle.breaks):
                yield ("vehicles", number, "breaks", position, "duration"), rest.duration

    def time_rates(self) -> Iterator[tuple[Path, float]]:
        for number, vehicle in enumerate(self.vehicles):
            if vehicle.costs:
                yield (
                    ("vehicles", number, "costs", "per_travel_time"),
                    vehicle.costs.per_travel_time,
                )
                yield ("vehicles", number, "costs", "per_duration"), vehicle.costs.per_duration
            if vehicle.overtime:
                yield ("vehicles", number, "overtime", "cost"), vehicle.overtime.cost

    def amounts(self) -> Iterator[tuple[Path, Amount]]:
        """Every capacity, and every amount that is not nothing."""
        for number, vehicle in enumerate(self.vehicles):
            if vehicle.capacity is not None and vehicle.capacity != {}:
                yield ("vehicles", number, "capacity"), vehicle.capacity
        for number, order in enumerate(self.orders):
            if order.amount:
                yield ("orders", number, "amount"), order.amount

    def matrix_of(self, profile: str | None) -> Matrix | None:
        """The matrix for a vehicle's `profile`, which may be absent where there is only one."""
        if self.matrices is None:
            return self.matrix
        if profile is None and len(self.matrices) == 1:
            [profile] = self.matrices
        return self.matrices.get(profile or "")


class Evaluation(Problem):
    """A problem, and a plan to work out without any search."""

    example: ClassVar[dict[str, Any]] = {
        **{key: value for key, value in Problem.example.items() if key != "options"},
        "tours": [
            {
                "vehicle": "van-1",
                "stops": [{"type": "pickup", "order": "A"}, {"type": "delivery", "order": "A"}],
            }
        ],
    }

    tours: list[GivenTour] = Field(fail_fast=True)
