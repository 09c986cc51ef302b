"""Travel times and distances between places: from the cache, then from the engine, tile by tile."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from app.schema.faults import quote
from app.travel.engines.cache import CachedTable, Points
from app.travel.engines.connection import Connection
from app.travel.engines.engine import Cells, Engine, shrinking
from app.travel.tables import Coordinates

Indices = NDArray[np.intp]


@dataclass(frozen=True, slots=True)
class RoadTable:
    durations: NDArray[np.float64]  # seconds; inf means no route
    distances: NDArray[np.float64]  # metres
    off_map: dict[int, str]  # what is wrong with each place that no road leads to or from
    exceeds_reach: bool  # some routes are missing because the server will not look so far


def road_table(
    engine: Engine,
    profile: str | None,
    places: Coordinates,
    should_stop: Callable[[], bool] | None = None,
) -> RoadTable:
    # The engines keep six decimals, so places that differ by less are one.
    rounded = np.round([complex(*place) for place in places], 6).astype(np.complex128)
    points, point_of = np.unique(rounded, return_inverse=True)
    cells = np.full((2, len(points), len(points)), np.inf)
    is_new = np.ones(len(points), dtype=bool)
    key, fetched_at = engine.table_key(profile), time.time()
    if engine.cache and (cached := engine.cache.closest(key, points)):
        _, here, there = np.intersect1d(points, cached.points, return_indices=True)
        for matrix, known in zip(cells, cached.cells, strict=True):
            matrix[np.ix_(here, here)] = known[np.ix_(there, there)]
        is_new[here], fetched_at = False, cached.fetched_at
        del cached, known

    causes: dict[int, str] = {}
    if is_new.any():
        old, new = np.flatnonzero(~is_new), np.flatnonzero(is_new)
        with engine.connect(profile, should_stop) as connection:
            server = _Server(engine, connection, profile)
            causes = {int(new[n]): cause for n, cause in server.off_map(points[new]).items()}
            new = np.setdiff1d(new, list(causes))
            server.fill(cells, points, old, new)
        if engine.cache and len(new):
            # Places off the map are not kept: the cure may be a larger map.
            kept = np.union1d(old, new)
            on_map = cells[:, kept[:, None], kept] if causes else cells
            engine.cache.store(key, CachedTable(points[kept], on_map, fetched_at))

    too_far = np.isnan(cells[0])
    np.copyto(cells, np.inf, where=too_far)
    durations, distances = (matrix[np.ix_(point_of, point_of)] for matrix in cells)
    off_map = {place: causes[point] for place, point in enumerate(point_of) if point in causes}
    return RoadTable(durations, distances, off_map, bool(too_far.any()))


def beyond_reach(engine: Engine, profile: str) -> str:
    return (
        f"places that are farther apart than {engine.name} allows for profile {quote(profile)} "
        "(its `max_matrix_distance`)"
    )


class _Server:
    """Asks for any number of points, in requests of a size that the server takes."""

    def __init__(self, engine: Engine, connection: Connection, profile: str | None) -> None:
        self._engine = engine
        self._each = connection.each
        self._client = engine.client(connection, profile)

    def off_map(self, points: Points) -> dict[int, str]:
        """An engine moves a place to a road that is far away, and calls it a success."""
        off_road = self._locate(points)
        lost = np.flatnonzero(off_road > self._engine.max_snap)
        causes = {
            int(point): f"is {off_road[point] / 1000:.1f} km from the nearest road on the map"
            if np.isfinite(off_road[point])
            else "has no road near it on the map"
            for point in lost
        }
        swappable = lost[np.abs(points[lost].real) <= 90]
        swapped = points[swappable].imag + 1j * points[swappable].real
        for point in swappable[self._locate(swapped) <= self._engine.max_snap]:
            causes[point] += "; latitude and longitude seem to be swapped"
        return causes

    def fill(self, cells: Cells, points: Points, old: Indices, new: Indices) -> None:
        """The rows and the columns of the new points."""

        def ask(tile: tuple[Indices, Indices]) -> Cells:
            return self._client.table(points[tile[0]], points[tile[1]])

        def fetch(size: int) -> None:
            olds, news = _runs(old, size), _runs(new, size)
            tiles = [*product(news, news + olds), *product(olds, news)]
            for (rows, columns), tile in self._each(ask, tiles):
                cells[:, rows[:, None], columns] = tile

        shrinking(fetch, self._engine.table_size)

    def _locate(self, points: Points) -> NDArray[np.float64]:
        metres = np.empty(len(points))

        def fetch(size: int) -> None:
            runs = _runs(np.arange(len(points)), size)
            for run, found in self._each(lambda run: self._client.locate(points[run]), runs):
                metres[run] = found

        shrinking(fetch, self._engine.table_size)
        return metres


def _runs(indices: Indices, size: int) -> list[Indices]:
    return [indices[first : first + size] for first in range(0, len(indices), size)]
