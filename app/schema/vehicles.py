"""A vehicle of a request, with its breaks, rests and reloads."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from app.schema.durations import Duration
from app.schema.effort import UNTIL_ENOUGH_FAULTS
from app.schema.faults import PartError, quote
from app.schema.limits import MAX_BREAKS, MAX_RELOADS, MAX_RESTS
from app.schema.places import Location
from app.schema.prices import Overtime, Rates
from app.schema.tours import LockedStop
from app.schema.values import (
    ANY_CASE,
    Amount,
    Count,
    Id,
    Input,
    Meta,
    Quantity,
    Skills,
    SpeedFactor,
    Term,
)
from app.schema.windows import Window, Windows

DEFAULT_PROFILE = "car"


class Break(Input):
    id: Id | None = None
    duration: Duration
    time_windows: Windows = Field(default_factory=list)
    """On the start of the break."""
    if_spanned: bool = False
    """Taken only by a tour that departs before its windows open and finishes after they close."""
    location: Location | None = None
    """The vehicle drives there. Absent: it is taken at a stop or on the road."""

    @model_validator(mode="after")
    def _check_span(self) -> Self:
        windows = self.time_windows
        if self.if_spanned and (not windows or any(None in window for window in windows)):
            cause = ValueError("`if_spanned` needs `time_windows`, each with both of its ends.")
            raise PartError.within(("if_spanned",), cause)
        return self


def _above_zero(duration: float) -> float:
    if duration == 0:
        raise ValueError("Expected more than 0.")
    return duration


_Lasting = Annotated[Duration, AfterValidator(_above_zero)]


class Rest(Input):
    """Never more than so much driving, or time on duty, without one pause of `duration`."""

    after_driving: _Lasting | None = None
    after_working: _Lasting | None = None
    duration: _Lasting

    @model_validator(mode="after")
    def _check_threshold(self) -> Self:
        if (self.after_driving is None) == (self.after_working is None):
            raise ValueError("A rest needs `after_driving` or `after_working`, and not both.")
        return self


class Reload(Input):
    """A place at which to unload pickup-only orders, and load the next delivery-only ones."""

    location: Location
    service: Duration = 0.0
    time_windows: Windows = Field(default_factory=list)
    """On the start of its service."""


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
    """Which of `matrices`, or which of the router's profiles."""
    speed_factor: SpeedFactor = 1.0
    """Travel times are divided by it."""
    breaks: list[Annotated[Break, UNTIL_ENOUGH_FAULTS]] = Field(
        default_factory=list, max_length=MAX_BREAKS
    )
    rests: list[Rest] = Field(default_factory=list, max_length=MAX_RESTS, fail_fast=True)
    reloads: list[Reload] = Field(default_factory=list, max_length=MAX_RELOADS, fail_fast=True)
    """It may visit each as often as that pays."""
    max_reloads: Count | None = None
    loading: Annotated[Literal["any", "lifo", "deliveries_first"], ANY_CASE] = "any"
    """`lifo`: of the pairs aboard, the last one in is the first out. `deliveries_first`: no pickup
    while a delivery-only order is aboard."""
    max_duration: Duration | None = None
    max_travel_time: Duration | None = None
    max_distance: Quantity | None = None
    max_stops: Count | None = None
    """Pickups and deliveries together."""
    locked: list[LockedStop] = Field(default_factory=list, fail_fast=True)
    """The tour begins with exactly these stops."""
    meta: Meta | None = None

    def find_reload(self, index: int | None, location: Location | None) -> int:
        """Which of `reloads` a given stop means. Raises `ValueError` unless it is just one."""
        if not self.reloads:
            raise ValueError(f"There are no `reloads` on vehicle {quote(self.id)}.")
        meant = [
            number
            for number in (range(len(self.reloads)) if index is None else [index])
            if number < len(self.reloads)
            and (location is None or location.is_at(self.reloads[number].location))
        ]
        if len(meant) == 1:
            return meant[0]
        reloads = f"the `reloads` of vehicle {quote(self.id)}"
        if meant:
            raise ValueError(f"This could be any of {len(meant)} of {reloads}. Add `reload`.")
        given = {"`reload` index": index, "`location`": location}
        keys = " and ".join(key for key, value in given.items() if value is not None)
        raise ValueError(f"None of {reloads} has this {keys}.")
