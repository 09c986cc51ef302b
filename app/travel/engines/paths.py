"""The streets that tours follow."""

import time
from collections.abc import Callable, Sequence
from itertools import chain, groupby

import numpy as np

from app.travel.engines.engine import Engine, shrinking
from app.travel.tables import Coordinates

GRACE = 1.0
"""Seconds for which tours are still drawn after a stop, so that a cancelled job has its paths."""


def street_paths(
    engine: Engine,
    profile: str | None,
    tours: Sequence[Coordinates],
    should_stop: Callable[[], bool] | None = None,
) -> list[Coordinates]:
    """One line for each tour, through its places in order. It has two points at least."""
    stops = [np.array([complex(*place) for place in _joined([tour])]) for tour in tours]
    patient_until = time.monotonic() + GRACE

    def is_overdue() -> bool:
        return time.monotonic() > patient_until and bool(should_stop and should_stop())

    def fetch(legs: int) -> list[Coordinates]:
        pieces = [
            [(tour, first) for first in range(0, len(points) - 1, legs)]
            for tour, points in enumerate(stops)
        ]

        def route(piece: tuple[int, int]) -> Coordinates:
            tour, first = piece
            return client.route(stops[tour][first : first + legs + 1])

        lines = dict(connection.each(route, chain.from_iterable(pieces)))
        return [_joined([lines[piece] for piece in tour]) for tour in pieces]

    with engine.connect(profile, is_overdue) as connection:
        client = engine.client(connection, profile)
        return shrinking(fetch, engine.legs_per_route)


def _joined(lines: list[Coordinates]) -> Coordinates:
    points = [point for point, _ in groupby(chain.from_iterable(lines))]
    return points * 2 if len(points) == 1 else points
