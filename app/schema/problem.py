"""The request. Rules that span several objects are in `checks`."""

from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, GetJsonSchemaHandler, field_validator, model_validator
from pydantic_core import CoreSchema

from app.schema.durations import Duration
from app.schema.effort import UNTIL_ENOUGH_FAULTS
from app.schema.faults import Path
from app.schema.limits import MAX_PROFILES, MAX_URL
from app.schema.live import Live
from app.schema.options import Options
from app.schema.orders import Order, OrderStopType, Stop
from app.schema.places import Geocoding, Location, Matrix, Network
from app.schema.prices import BalanceOrWorkload, Lateness
from app.schema.relations import Relation
from app.schema.times import Date
from app.schema.tours import GivenTour
from app.schema.traffic import TrafficPeriod
from app.schema.values import ANY_CASE, Amount, Input, Name, Speed, Term, at_most
from app.schema.vehicles import DEFAULT_PROFILE, Break, Reload, Vehicle
from app.schema.windows import Window
from app.schema.zones import Zone

Objective = Literal["travel_time", "distance", "duration", "makespan", "cost"]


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
    lateness: Lateness | None = None
    """Makes the last window of every pickup and delivery soft."""
    balance: BalanceOrWorkload | None = None
    margin: Duration = 0.0
    """Time to keep in hand before the end of every window and shift, where that can be done."""
    relations: list[Annotated[Relation, UNTIL_ENOUGH_FAULTS]] = Field(default_factory=list)
    date: Date | None = None
    """With `timezone`: the day of clock times such as `09:00`."""
    timezone: Zone | None = None
    """An IANA name, for timestamps without an offset and for those of the solution."""
    speed: Speed | None = None
    """Distance per unit of time: by default 1 for x/y, and 7 metres a second for lat/lon."""
    round_legs: bool = False
    """For x/y: each straight line's length is rounded to the nearest whole number."""
    matrix: Matrix | None = None
    matrices: _Matrices | None = None
    """One matrix for each vehicle `profile`."""
    network: Network | None = None
    traffic: list[Annotated[TrafficPeriod, UNTIL_ENOUGH_FAULTS]] = Field(default_factory=list)
    """Travel times by the time of day. Before the first period, travel is normal."""
    initial_tours: list[GivenTour] | None = Field(default=None, fail_fast=True)
    """A hint, such as an earlier solution's `tours`. It may be partial, stale or invalid."""
    live: Live | None = None
    options: Options = Field(default_factory=Options)
    name: Name | None = None
    """Text by which people know this plan. A job echoes it."""
    webhook: Webhook | None = None
    """Called when the job ends. Only `/v1/jobs` takes it."""
    _geocoding: Geocoding | None = None

    @property
    def geocoding(self) -> Geocoding | None:
        """None unless this is a copy whose addresses have been looked up."""
        return self._geocoding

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

    @property
    def stop_count(self) -> int:
        return sum([2 if order.pickup and order.delivery else 1 for order in self.orders])

    def stops(self) -> Iterator[tuple[int, OrderStopType, Stop]]:
        """Each with its order's position."""
        for number, order in enumerate(self.orders):
            if (stop := order.pickup) is not None:
                yield number, "pickup", stop
            if (stop := order.delivery) is not None:
                yield number, "delivery", stop

    def breaks_and_reloads(self, vehicle: int) -> Iterator[tuple[Path, Break | Reload]]:
        for position, pause in enumerate(self.vehicles[vehicle].breaks):
            yield ("vehicles", vehicle, "breaks", position), pause
        for position, reload in enumerate(self.vehicles[vehicle].reloads):
            yield ("vehicles", vehicle, "reloads", position), reload

    def latenesses(self) -> Iterator[tuple[Path, Lateness]]:
        if self.lateness:
            yield ("lateness",), self.lateness
        for number, order in enumerate(self.orders):
            if order.pickup and order.pickup.lateness:
                yield ("orders", number, "pickup", "lateness"), order.pickup.lateness
            if order.delivery and order.delivery.lateness:
                yield ("orders", number, "delivery", "lateness"), order.delivery.lateness

    def locations(self) -> Iterator[tuple[Path, Location]]:
        for number, vehicle in enumerate(self.vehicles):
            for key, location in (("start", vehicle.start), ("end", vehicle.end)):
                if location is not None:
                    yield ("vehicles", number, key), location
            for path, halt in self.breaks_and_reloads(number):
                if halt.location is not None:
                    yield (*path, "location"), halt.location
        for number, kind, stop in self.stops():
            yield ("orders", number, kind, "location"), stop.location
        if self.live:
            yield from self.live.locations()

    def windows(self) -> Iterator[tuple[Path, Window]]:
        """Every shift and window, and as a window with no end every time that stands alone.

        Traffic that repeats daily has no time of its own.
        """
        for number, vehicle in enumerate(self.vehicles):
            yield ("vehicles", number, "shift"), vehicle.shift
            if vehicle.overtime and vehicle.overtime.from_ is not None:
                yield ("vehicles", number, "overtime", "from"), (vehicle.overtime.from_, None)
            for path, halt in self.breaks_and_reloads(number):
                for k, window in enumerate(halt.time_windows):
                    yield (*path, "time_windows", k), window
        for number, kind, stop in self.stops():
            for k, window in enumerate(stop.time_windows):
                yield ("orders", number, kind, "time_windows", k), window
        for number, order in enumerate(self.orders):
            if order.available_from is not None:
                yield ("orders", number, "available_from"), (order.available_from, None)
        for number, period in enumerate(self.traffic):
            if period.time_of_day is None:
                yield ("traffic", number, "from"), (period.from_, None)
        if self.live:
            yield from ((path, (time, None)) for path, time in self.live.times())

    def durations(self) -> Iterator[tuple[Path, float | None]]:
        """Every length of time but those of travel."""
        for number, kind, stop in self.stops():
            yield ("orders", number, kind, "service"), stop.service
            yield ("orders", number, kind, "setup"), stop.setup
        for number, order in enumerate(self.orders):
            yield ("orders", number, "max_ride_time"), order.max_ride_time
        for number, vehicle in enumerate(self.vehicles):
            yield ("vehicles", number, "max_duration"), vehicle.max_duration
            yield ("vehicles", number, "max_travel_time"), vehicle.max_travel_time
            if vehicle.overtime:
                yield ("vehicles", number, "overtime", "after"), vehicle.overtime.after
            for position, pause in enumerate(vehicle.breaks):
                yield ("vehicles", number, "breaks", position, "duration"), pause.duration
            for position, reload in enumerate(vehicle.reloads):
                yield ("vehicles", number, "reloads", position, "service"), reload.service
            for position, rest in enumerate(vehicle.rests):
                for key, length in rest:
                    yield ("vehicles", number, "rests", position, key), length
        for path, lateness in self.latenesses():
            yield (*path, "max"), lateness.max
        yield ("margin",), self.margin
        if self.live:
            yield ("live", "freeze"), self.live.freeze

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
        for path, lateness in self.latenesses():
            yield (*path, "cost"), lateness.cost
        if self.balance and self.balance.cost and self.balance.by in ("duration", "travel_time"):
            yield ("balance", "cost"), self.balance.cost

    def amounts(self) -> Iterator[tuple[Path, Amount]]:
        """Every capacity, and every amount that is not nothing."""
        for number, vehicle in enumerate(self.vehicles):
            if vehicle.capacity is not None and vehicle.capacity != {}:
                yield ("vehicles", number, "capacity"), vehicle.capacity
        for number, order in enumerate(self.orders):
            if order.amount:
                yield ("orders", number, "amount"), order.amount

    def matrix_of(self, profile: str | None) -> Matrix | None:
        """The matrix for a vehicle's `profile`."""
        if self.matrices is None:
            return self.matrix
        return self.matrices.get(self.profile_meant(profile) or "")

    def traffic_of(self, profile: str | None) -> dict[int, TrafficPeriod]:
        """The periods that hold for a vehicle's `profile`, by their place in `traffic`."""
        names = None, self.profile_meant(profile)
        return {n: period for n, period in enumerate(self.traffic) if period.profile in names}

    def profile_meant(self, profile: str | None) -> str | None:
        """A vehicle without a `profile` has that of the only matrix, or on streets is a car."""
        if self.matrices is None:
            return profile or DEFAULT_PROFILE
        if profile is None and len(self.matrices) == 1:
            [profile] = self.matrices
        return profile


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

    @field_validator("live", mode="before")  # its type stays, so a client may send any `Problem`
    @classmethod
    def _refuse_live(cls, _: object) -> None:
        raise ValueError(
            "`live` cannot go with `tours`: an evaluation works out a whole day from its start. "
            "To bring a plan up to date, post to /v1/solve with `keep` set to `sequence`."
        )
