"""Places that are far from all others, and the slips that would explain it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.schema.places import PlaceKey
from app.travel.lines import EARTH_RADIUS

SWAPPED = " Are `lat` and `lon` swapped?"
_FAR = 300_000.0  # metres from the middle of the other places, and also
_TIMES_FARTHER = 10  # so many times as far as most of them
_NEAR = 1 / 5  # the share of that distance which is left, once a slip is mended

_Points = NDArray[np.float64]  # rows of latitude and longitude


def find_strays(places: Sequence[PlaceKey]) -> list[tuple[int, float, str]]:
    """Of latitudes and longitudes: each stray's position, its metres away, and any slip."""
    if not places:
        return []
    points = np.array(places, dtype=np.float64)
    is_unknown = ~points.any(axis=1)
    known = points[~is_unknown] if not is_unknown.all() else points
    # A place in the middle. Of two, that is the first: the vehicle's.
    sample = known[:: 1 + len(known) // 100]
    middle = min(sample, key=lambda point: round(_metres(sample, point).sum()))
    metres = _metres(points, middle)
    usual = np.quantile(_metres(known, middle), 0.5, method="lower")
    strays = np.flatnonzero(metres > max(_FAR, _TIMES_FARTHER * usual))
    # Where most places are the depot, the others are far by nature, unless a slip explains it.
    causes = ((n, _slip(points[n], middle, metres[n])) for n in strays)
    return [(int(n), metres[n], cause) for n, cause in causes if cause or usual > 0]


def _slip(point: _Points, middle: _Points, metres: float) -> str:
    lat, lon = point
    if lat == 0 or lon == 0:
        return " A coordinate of 0 often stands for an address that was not found."
    mended = {
        SWAPPED: (lon, lat),
        " Has `lat` the wrong sign?": (-lat, lon),
        " Has `lon` the wrong sign?": (lat, -lon),
    }
    left = _metres(np.array(list(mended.values())), middle)
    return list(mended)[left.argmin()] if left.min() < _NEAR * metres else ""


def _metres(points: _Points, to: _Points) -> NDArray[np.float64]:
    (lat, lon), (to_lat, to_lon) = np.radians(points).T, np.radians(to)
    cosine = np.sin(lat) * np.sin(to_lat) + np.cos(lat) * np.cos(to_lat) * np.cos(lon - to_lon)
    # Whole metres, so that a place is no way from itself
    return np.asarray(np.round(EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1))))
