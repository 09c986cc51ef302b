"""Travel along real streets, as a routing engine measures it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.schema.faults import InvalidProblem, quote
from app.schema.places import Location
from app.schema.problem import Problem
from app.schema.vehicles import DEFAULT_PROFILE
from app.solver import Legs
from app.travel.engines.engine import Engine
from app.travel.engines.paths import street_paths
from app.travel.engines.table import beyond_reach, road_table
from app.travel.tables import Coordinates, Places, Profile, Travel, profile_names


@dataclass(frozen=True, slots=True)
class Streets:
    """The `Router` that asks OSRM or Valhalla."""

    engine: Engine
    should_stop: Callable[[], bool] = lambda: False

    def check(self, problem: Problem) -> None:
        profiles = [vehicle.profile for vehicle in problem.vehicles]
        for number, cause in self.engine.unserved(profiles).items():
            detail = f"Vehicle {quote(problem.vehicles[number].id)}: {cause}."
            raise InvalidProblem.at(("vehicles", number, "profile"), detail)

    def measure(self, problem: Problem, places: Places) -> Travel:
        engine = self.engine
        keys = {profile: engine.table_key(profile) for profile in profile_names(problem)}
        coordinates = _lon_lat(places.locations)
        matrices: list[NDArray[np.float64]] = []
        by_key, warnings = {}, []
        for key, profile in {key: profile for profile, key in keys.items()}.items():
            table = road_table(engine, profile, coordinates, self.should_stop)
            unreachable = {
                place: f"Lat {coordinates[place][1]}, lon {coordinates[place][0]} {cause}."
                for place, cause in table.off_map.items()
            }
            by_key[key] = Profile(Legs(len(matrices)), Legs(len(matrices) + 1), unreachable)
            matrices += [table.durations, table.distances]
            if table.exceeds_reach:
                cause = beyond_reach(engine, profile or DEFAULT_PROFILE)
                warnings.append(f"No vehicle goes straight between {cause}.")

        profiles = {profile: by_key[key] for profile, key in keys.items()}
        warnings += _stranded(problem, places, profiles)
        if problem.speed is not None:
            warnings.append(f"`speed` has no effect on {engine.name}'s times; `speed_factor` has.")
        return Travel(engine.source, matrices, profiles, warnings=warnings)

    def draw(self, profile: str | None, tours: Sequence[Sequence[Location]]) -> list[Coordinates]:
        places = [_lon_lat(tour) for tour in tours]
        return street_paths(self.engine, profile, places, self.should_stop)


def _lon_lat(locations: Sequence[Location]) -> Coordinates:
    return [(place.lon or 0.0, place.lat or 0.0) for place in locations]


def _stranded(
    problem: Problem, places: Places, profiles: dict[str | None, Profile]
) -> Iterator[str]:
    """Where other vehicles take over its orders, nothing else would show it."""
    for vehicle in problem.vehicles:
        causes = profiles[vehicle.profile].unreachable
        ends = (places.row(end) for end in (vehicle.start, vehicle.end) if end)
        if cause := next(filter(None, map(causes.get, ends)), None):
            yield f"Vehicle {quote(vehicle.id)} cannot be used. {cause}"
