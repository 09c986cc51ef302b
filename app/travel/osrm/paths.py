"""The streets that tours follow."""

import time
from collections.abc import Callable, Sequence
from itertools import chain, groupby

import numpy as np

from app.travel.osrm.client import Client, shrinking
from app.travel.osrm.servers import Osrm
from app.travel.tables import Coordinates

LEGS_PER_REQUEST = 250
"""A server takes 500 places in a route by default."""
GRACE = 1.0
"""Seconds for which tours are still drawn after a stop, so that a cancelled job has its paths."""


def street_paths(
    osrm: Osrm,
    url: str,
    tours: Sequence[Coordinates],
    should_stop: Callable[[], bool] | None = None,
) -> list[Coordinates]:
    """One line for each tour, through its places in order. It has two points at least."""
    stops = [np.array([complex(*place) for place, _ in groupby(tour)]) for tour in tours]
    patient_until = time.monotonic() + GRACE

    def is_overdue() -> bool:
        return time.monotonic() > patient_until and bool(should_stop and should_stop())

    def fetch(legs: int) -> list[Coordinates]:
        pieces = [
            [(tour, first) for first in range(0, max(1, len(points) - 1), legs)]
            for tour, points in enumerate(stops)
        ]

        def route(piece: tuple[int, int]) -> Coordinates:
            tour, first = piece
            return client.route(stops[tour][first : first + legs + 1])

        lines = dict(client.each(route, chain.from_iterable(pieces)))
        return [_joined([lines[piece] for piece in tour]) for tour in pieces]

    with Client(osrm, url, is_overdue) as client:
        return shrinking(fetch, LEGS_PER_REQUEST)


def _joined(lines: list[Coordinates]) -> Coordinates:
    points = [point for point, _ in groupby(chain.from_iterable(lines))]
    return points * 2 if len(points) == 1 else points
