"""A request's places, and each profile's matrices: its own, else the router's."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.formats.vroom.answer import Step
from app.formats.vroom.errors import Code, VroomError
from app.formats.vroom.request import Matrices, Request
from app.formats.vroom.tasks import Site, Task, ends_of
from app.schema.faults import quote
from app.schema.limits import Limits, too_many_cells
from app.travel.engines.engine import Engine
from app.travel.engines.table import RoadTable, beyond_reach, road_table
from app.travel.tables import A_ROUTER, Coordinates


class Profile(NamedTuple):
    durations: NDArray[np.float64]
    distances: NDArray[np.float64] | None  # unknown ones count as zero, as in VROOM
    costs: NDArray[np.float64] | None
    off_map: dict[int, str]


@dataclass(frozen=True, slots=True)
class Travel:
    places: dict[Hashable, int]  # numbered as a native problem's are: as they first appear
    profiles: dict[str, Profile]
    routed: list[str]  # the profiles that need the router
    coordinates: Coordinates  # of each place, if any profile needs the router
    reports_distance: bool

    def place(self, site: Site) -> int:
        return self.places[_identity(site)]

    def coordinates_of(self, step: Step) -> tuple[float, float]:
        return self.coordinates[self.place(Site(step.location, step.location_index, pointer=""))]


def sites_of(request: Request, tasks: list[Task]) -> list[Site]:
    ends = (site for number in range(len(request.vehicles)) for site in ends_of(request, number))
    return [*filter(None, ends), *(task.site for task in tasks)]


def load_travel(
    request: Request,
    tasks: list[Task],
    limits: Limits,
    engine: Engine | None,
    should_stop: Callable[[], bool] | None,
) -> Travel:
    distinct: dict[Hashable, Site] = {}
    for site in sites_of(request, tasks):
        if _identity(site) not in distinct or not distinct[_identity(site)].coordinates:
            distinct[_identity(site)] = site
    sites = list(distinct.values())

    given = {
        v.profile: request.custom_matrices.get(v.profile, Matrices()) for v in request.vehicles
    }
    needs_distance = {
        vehicle.profile
        for vehicle in request.vehicles
        if request.options.geometry or vehicle.costs.per_km
    }
    incomplete = [
        name
        for name, own in given.items()
        if not own.durations or (name in needs_distance and not own.distances)
    ]
    routed = list(given) if request.options.geometry else incomplete
    coordinates = [_coordinates(site, routed[0]) for site in sites] if routed else []
    if routed:
        _check_profiles(engine, routed)

    matrices = sum(
        1 + bool(own.distances or name in incomplete) + bool(own.costs)
        for name, own in given.items()
    )
    if (cells := matrices * len(sites) ** 2) > limits.max_matrix_cells:
        raise VroomError(too_many_cells(len(sites), len(given), cells, limits), Code.TOO_LARGE)

    profiles = {}
    for name, own in given.items():
        roads = None
        if engine and name in incomplete:
            roads = road_table(engine, name, coordinates, should_stop)
            if roads.exceeds_reach:
                raise VroomError(f"no route between {beyond_reach(engine, name)}", Code.ROUTING)
            _require_routes(roads, sites)
        profiles[name] = _profile(own, sites, roads)

    return Travel(
        places={identity: place for place, identity in enumerate(distinct)},
        profiles=profiles,
        routed=routed,
        coordinates=coordinates,
        reports_distance=bool(needs_distance) or any(own.distances for own in given.values()),
    )


def _identity(site: Site) -> Hashable:
    return tuple(site.coordinates or ()) if site.matrix_index is None else site.matrix_index


def _coordinates(site: Site, profile: str) -> tuple[float, float]:
    if not site.coordinates:
        raise VroomError(
            f"{site.pointer}: needs coordinates, as the durations, distances or geometry of "
            f"profile {quote(profile)} must come from a router"
        )
    lon, lat = site.coordinates
    if abs(lon) > 180 or abs(lat) > 90:
        raise VroomError(f"{site.pointer}: {site.coordinates} is not [lon, lat]", Code.ROUTING)
    return lon, lat


def _check_profiles(engine: Engine | None, profiles: list[str]) -> None:
    if engine is None:
        raise VroomError(
            f"profile {quote(profiles[0])} needs {A_ROUTER}",
            Code.ROUTING,
        )
    for cause in engine.unserved(profiles).values():
        raise VroomError(f"/vehicles: {cause}")


def _require_routes(roads: RoadTable, sites: list[Site]) -> None:
    """Like VROOM, blame the place that lacks the most routes."""
    missing = np.isinf(roads.durations)
    missing[list(roads.off_map), :] = missing[:, list(roads.off_map)] = False
    if missing.any():
        site = sites[int(np.argmax(missing.sum(axis=0) + missing.sum(axis=1)))]
        raise VroomError(f"{site.pointer}: no route to or from {site.coordinates}", Code.ROUTING)


def _profile(own: Matrices, sites: list[Site], roads: RoadTable | None) -> Profile:
    def whole(matrix: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.floor(np.nan_to_num(matrix, posinf=0) + 0.5)

    used = [site.matrix_index or 0 for site in sites]
    durations, distances, costs = (
        table.between(used) if table else None
        for table in (own.durations, own.distances, own.costs)
    )
    if roads:
        # Only places off the map lack routes here, and no vehicle goes to those.
        durations = whole(roads.durations) if durations is None else durations
        distances = whole(roads.distances)
    assert durations is not None
    return Profile(durations, distances, costs, roads.off_map if roads else {})
