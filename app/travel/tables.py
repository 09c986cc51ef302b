"""What every source of travel is given, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from app.schema.faults import InvalidProblem
from app.schema.places import Location, PlaceKey
from app.schema.problem import Problem
from app.schema.solution import TravelSource
from app.solver import Legs, Lines

Coordinates = list[tuple[float, float]]
"""Longitude, then latitude."""


A_ROUTER = "a router (TOURWRIGHT_OSRM_URL or TOURWRIGHT_VALHALLA_URL)"


class Places:
    """A problem's distinct places, numbered as the rows of its matrices."""

    def __init__(self, problem: Problem) -> None:
        self._rows: dict[PlaceKey, int] = {}
        self.locations: list[Location] = []
        for _, location in problem.locations():
            if self._rows.setdefault(location.key, len(self._rows)) == len(self.locations):
                self.locations.append(location)

    def row(self, location: Location) -> int:
        return self._rows[location.key]

    def has(self, location: Location) -> bool:
        return location.key in self._rows

    def keys(self) -> list[PlaceKey]:
        return list(self._rows)


@dataclass(frozen=True, slots=True)
class Profile:
    """How one kind of vehicle travels."""

    time: Legs
    distance: Legs | None  # None where the source has no distances
    unreachable: Mapping[int, str] = field(default_factory=dict)
    """Why no road leads to a place, as a sentence, where the source can tell."""
    traffic: Mapping[int, Legs] = field(default_factory=dict)
    """The travel times in each period that holds for it, by its place in the problem's list."""


@dataclass(frozen=True, slots=True)
class Travel:
    source: TravelSource
    matrices: Sequence[NDArray[np.float64] | Lines]  # from place to place; infinite with no road
    profiles: Mapping[str | None, Profile]  # for the `profile` of every vehicle
    metric: bool = False  # every matrix is known to keep the triangle inequality
    warnings: Sequence[str] = ()


class Router(Protocol):
    """A source of travel along real streets, for lat/lon locations."""

    def check(self, problem: Problem) -> None:
        """Raises `InvalidProblem` for a vehicle's profile that it does not know."""

    def measure(self, problem: Problem, places: Places) -> Travel: ...

    def draw(self, profile: str | None, tours: Sequence[Sequence[Location]]) -> list[Coordinates]:
        """The path through each tour's locations."""


def check_router(problem: Problem, router: Router | None) -> None:
    """Raises `InvalidProblem` if the problem asks for streets that are not to be had."""
    if router and any(location.form == "lat/lon" for _, location in problem.locations()):
        router.check(problem)
    elif problem.options.geometry:
        needs = "locations of just `lat` and `lon`" if router else A_ROUTER
        raise InvalidProblem.at(("options", "geometry"), f"`geometry` needs {needs}.")


def profile_names(problem: Problem) -> list[str | None]:
    return list(dict.fromkeys(vehicle.profile for vehicle in problem.vehicles))


def faster(time: Legs, speed_factor: float) -> Legs:
    return Legs(time.matrix, time.factor / speed_factor)
