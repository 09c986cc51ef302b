"""VRPLIB's edge weights: computed from coordinates and rounded, or listed."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from app.formats.text.keywords import Document
from app.formats.text.rows import Json
from app.formats.text.sizes import check_matrix
from app.schema.limits import MAX_NUMBER, Limits

KEYWORDS = ["EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION"]

_Array = NDArray[np.float64]

_EARTH_RADIUS, _PI = 6378.388, 3.141592  # as TSPLIB defines GEO


def _nearest(lengths: _Array) -> _Array:
    return np.floor(lengths + 0.5)


def _apart(values: _Array) -> _Array:
    return np.abs(values[:, None] - values)


def _straight(x: _Array, y: _Array) -> _Array:
    return np.sqrt(_apart(x) ** 2 + _apart(y) ** 2)


def _down_to_tenths(x: _Array, y: _Array) -> _Array:
    return np.floor(10 * _straight(x, y)) / 10


def _geographical(x: _Array, y: _Array) -> _Array:
    """Coordinates are degrees, with minutes after the point."""
    lat, lon = (_PI * (np.trunc(v) + 5 * (v - np.trunc(v)) / 3) / 180 for v in (x, y))
    across = np.cos(_apart(lon))
    cosine = ((1 + across) * np.cos(_apart(lat)) - (1 - across) * np.cos(lat[:, None] + lat)) / 2
    kilometres: _Array = np.floor(_EARTH_RADIUS * np.arccos(cosine.clip(-1, 1)) + 1)
    return kilometres


_METRICS: dict[str, Callable[[_Array, _Array], _Array]] = {
    "EUC_2D": _down_to_tenths,  # with windows
    "CEIL_2D": lambda x, y: np.ceil(_straight(x, y)),
    "FLOOR_2D": lambda x, y: np.floor(_straight(x, y)),
    "MAN_2D": lambda x, y: _nearest(_apart(x) + _apart(y)),
    "MAX_2D": lambda x, y: _nearest(np.maximum(_apart(x), _apart(y))),
    "ATT": lambda x, y: np.ceil(np.sqrt((_apart(x) ** 2 + _apart(y) ** 2) / 10)),
    "GEO": _geographical,
}

# A triangle, and its distance from the diagonal. One by columns is the other one by rows.
_TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_COL": (np.triu_indices, 1),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
    "UPPER_COL": (np.tril_indices, -1),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
}


def read_travel(
    document: Document, kind: str, size: int, limits: Limits
) -> tuple[list[Json], Json]:
    """Each node's location, and the request's keys about travel."""
    metric = document.choice("EDGE_WEIGHT_TYPE", [*_METRICS, "EXACT_2D", "EXPLICIT"])
    if metric != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in document:
        raise document.fault("EDGE_WEIGHT_SECTION", "This needs the EDGE_WEIGHT_TYPE EXPLICIT.")
    has_points = metric != "EXPLICIT" or "NODE_COORD_SECTION" in document
    points = _points(document, size) if has_points else [{}] * size
    # The published sets all say EUC_2D, but each kind has its own custom of rounding.
    if metric == "EXACT_2D" or (metric == "EUC_2D" and kind == "HFVRP"):
        return points, {}
    if metric == "EUC_2D" and "TIME_WINDOW_SECTION" not in document:
        return points, {"round_legs": True}
    check_matrix(size, size - 1, limits)
    if metric == "EXPLICIT":
        weights = _listed(document, size)
    else:
        x, y = (np.array([point[axis] for point in points], float) for axis in "xy")
        weights = _METRICS[metric](x, y)
    np.fill_diagonal(weights, 0)  # some files bar it with a large number
    lengths = weights.tolist()
    locations = [{"index": index} | point for index, point in enumerate(points)]
    return locations, {"matrix": {"durations": lengths, "distances": lengths}}


def _points(document: Document, size: int) -> list[Json]:
    rows = document.table("NODE_COORD_SECTION", "x y", size)
    for row in rows:
        if max(map(abs, row.numbers)) > MAX_NUMBER:
            raise row.fault(f"A coordinate is larger than {MAX_NUMBER:g}.")
    return [dict(zip("xy", row.numbers, strict=True)) for row in rows]


def _listed(document: Document, size: int) -> _Array:
    """Lines may break anywhere."""
    layout = document.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES])
    numbers = [number for row in document.rows("EDGE_WEIGHT_SECTION") for number in row.numbers]
    if layout == "FULL_MATRIX":
        rows, columns = np.indices((size, size)).reshape(2, -1)
    else:
        triangle, offset = _TRIANGLES[layout]
        rows, columns = triangle(size, offset)
    if len(numbers) != len(rows):
        raise document.fault(
            "EDGE_WEIGHT_SECTION",
            f"{layout} needs {len(rows)} numbers for {size} nodes, but {len(numbers)} follow.",
        )
    weights = np.zeros((size, size))
    weights[columns, rows] = numbers  # the mirror image, which a full matrix then overwrites
    weights[rows, columns] = numbers
    return weights
