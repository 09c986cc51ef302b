"""Travel times and distances between places, from the cache and then from OSRM, tile by tile."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from app.travel.osrm.cache import CachedTable, Points
from app.travel.osrm.client import Client, shrinking
from app.travel.osrm.errors import NoSegmentError
from app.travel.osrm.servers import Osrm
from app.travel.tables import Coordinates

Indices = NDArray[np.intp]


@dataclass(frozen=True, slots=True)
class RoadTable:
    durations: NDArray[np.float64]  # seconds; inf means no route
    distances: NDArray[np.float64]  # metres
    off_map: dict[int, str]  # what is wrong with each place that no road leads to or from


def road_table(
    osrm: Osrm, url: str, places: Coordinates, should_stop: Callable[[], bool] | None = None
) -> RoadTable:
    # OSRM keeps six decimals, so places that differ by less are one.
    rounded = np.round([complex(*place) for place in places], 6).astype(np.complex128)
    points, point_of = np.unique(rounded, return_inverse=True)
    table = _Table(points)
    if osrm.cache and (cached := osrm.cache.closest(url, points)):
        table.reuse(cached)

    causes = {}
    if table.new.any():
        with Client(osrm, url, should_stop) as client:
            shrinking(lambda size: table.complete(client, size), osrm.table_size)
            causes = _off_map_causes(client, osrm, points, table.off_road)
        # Places off the map are not kept: the cure may be a larger map.
        kept = np.flatnonzero(table.off_road <= osrm.max_snap)
        if osrm.cache and table.new[kept].any():
            cells = table.cells[:, kept[:, None], kept]
            osrm.cache.store(url, CachedTable(points[kept], cells, table.fetched_at))

    table.cells[:, list(causes), :] = table.cells[:, :, list(causes)] = np.inf
    durations, distances = (matrix[np.ix_(point_of, point_of)] for matrix in table.cells)
    off_map = {place: causes[point] for place, point in enumerate(point_of) if point in causes}
    return RoadTable(durations, distances, off_map)


class _Table:
    """A table that is being filled."""

    def __init__(self, points: Points) -> None:
        self.points = points
        self.cells = np.full((2, len(points), len(points)), np.inf)
        self.new = np.ones(len(points), dtype=bool)  # not in the cache
        self.off_road = np.zeros(len(points))  # metres to the nearest road
        self.fetched_at = time.time()

    def reuse(self, cached: CachedTable) -> None:
        _, here, there = np.intersect1d(self.points, cached.points, return_indices=True)
        self.cells[:, here[:, None], here] = cached.cells[:, there[:, None], there]
        self.new[here] = False
        self.fetched_at = cached.fetched_at

    def complete(self, client: Client, size: int) -> None:
        try:
            self._fetch(client, size)
        except NoSegmentError:
            self.off_road = _off_road(client, self.points, size)
            self._fetch(client, size)

    def _fetch(self, client: Client, size: int) -> None:
        """Ask for the rows and the columns of the new points."""
        usable = np.isfinite(self.off_road)
        new, old = (_runs(np.flatnonzero(usable & part), size) for part in (self.new, ~self.new))
        tiles = [*product(new, new + old), *product(old, new)]
        answers = client.each(lambda tile: client.table(*(self.points[t] for t in tile)), tiles)
        for (rows, columns), (cells, off_road) in answers:
            self.cells[:, rows[:, None], columns] = cells
            self.off_road[columns] = off_road


def _runs(indices: Indices, size: int) -> list[Indices]:
    return [indices[first : first + size] for first in range(0, len(indices), size)]


def _off_road(client: Client, points: Points, size: int) -> NDArray[np.float64]:
    """Metres from each point to a road; inf for those that the server refuses."""

    def measure(run: Indices) -> NDArray[np.float64]:
        try:
            return client.table(points[run[:1]], points[run])[1]
        except NoSegmentError:
            if len(run) == 1:
                return np.array([np.inf])
            return np.concatenate([measure(half) for half in np.array_split(run, 2)])

    metres = np.empty(len(points))
    for run, measured in client.each(measure, _runs(np.arange(len(points)), size)):
        metres[run] = measured
    return metres


def _off_map_causes(
    client: Client, osrm: Osrm, points: Points, off_road: NDArray[np.float64]
) -> dict[int, str]:
    """OSRM moves a place to the nearest road however far that is, and calls it a success."""
    lost = np.flatnonzero(off_road > osrm.max_snap)
    causes = {
        int(point): f"is {off_road[point] / 1000:.1f} km from the nearest road on the map"
        if np.isfinite(off_road[point])
        else "has no road near it on the map"
        for point in lost
    }
    swappable = lost[np.abs(points[lost].real) <= 90]
    swapped = points[swappable].imag + 1j * points[swappable].real
    metres = shrinking(lambda size: _off_road(client, swapped, size), osrm.table_size)
    for point in swappable[metres <= osrm.max_snap]:
        causes[point] += "; latitude and longitude seem to be swapped"
    return causes
