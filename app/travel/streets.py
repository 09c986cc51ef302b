"""Travel along real streets, as OSRM measures it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.schema.faults import InvalidProblem, quote
from app.schema.places import Location
from app.schema.problem import Problem
from app.solver import Legs
from app.travel.osrm.paths import street_paths
from app.travel.osrm.servers import Osrm
from app.travel.osrm.table import road_table
from app.travel.tables import Coordinates, Places, Profile, Travel


@dataclass(frozen=True, slots=True)
class Streets:
    """The `Router` that asks OSRM."""

    osrm: Osrm
    should_stop: Callable[[], bool] = lambda: False

    def check(self, problem: Problem) -> None:
        profiles = [vehicle.profile for vehicle in problem.vehicles]
        for number, cause in self.osrm.unserved(profiles).items():
            detail = f"Vehicle {quote(problem.vehicles[number].id)}: {cause}."
            raise InvalidProblem.at(("vehicles", number, "profile"), detail)

    def measure(self, problem: Problem, places: Places) -> Travel:
        urls = self.osrm.urls_for(vehicle.profile for vehicle in problem.vehicles)
        coordinates = _lon_lat(places.locations)
        matrices: list[NDArray[np.float64]] = []
        by_url = {}
        for url in dict.fromkeys(urls.values()):
            table = road_table(self.osrm, url, coordinates, self.should_stop)
            unreachable = {
                place: f"Lat {coordinates[place][1]}, lon {coordinates[place][0]} {cause}."
                for place, cause in table.off_map.items()
            }
            by_url[url] = Profile(Legs(len(matrices)), Legs(len(matrices) + 1), unreachable)
            matrices += [table.durations, table.distances]

        profiles = {profile: by_url[url] for profile, url in urls.items()}
        warnings = [*_stranded(problem, places, profiles)]
        if problem.speed is not None:
            warnings.append("`speed` has no effect on OSRM's travel times; `speed_factor` has.")
        return Travel("osrm", matrices, profiles, warnings=warnings)

    def draw(self, profile: str | None, tours: Sequence[Sequence[Location]]) -> list[Coordinates]:
        return street_paths(
            self.osrm,
            self.osrm.urls_for([profile])[profile],
            [_lon_lat(tour) for tour in tours],
            self.should_stop,
        )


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
