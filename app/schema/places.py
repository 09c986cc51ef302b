"""Locations, and the travel data that a request may bring with it."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    Field,
    PlainSerializer,
    TypeAdapter,
    ValidationError,
    WithJsonSchema,
    model_validator,
)

from app.schema.limits import MAX_NUMBER
from app.schema.values import (
    Count,
    Duration,
    Id,
    Input,
    Number,
    Omitted,
    Quantity,
    number_between,
    read_by,
)

LocationForm = Literal["x/y", "lat/lon", "index", "node"]
PlaceKey = tuple[float, float] | int | str


class Location(Input):
    """`x` and `y`, `lat` and `lon`, an `index` or a `node`: one form for the whole problem.

    An `index` or a `node` may carry coordinates beside it, for drawing.
    """

    x: Omitted[Number] = None
    y: Omitted[Number] = None
    lat: Omitted[Annotated[float, number_between(-90, 90)]] = None
    lon: Omitted[Annotated[float, number_between(-180, 180)]] = None
    index: Omitted[Count] = None
    """A row of the matrix, counted from 0."""
    node: Omitted[Id] = None
    """A node of the network."""

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError("A location needs both `x` and `y`.")
        if (self.lat is None) != (self.lon is None):
            raise ValueError("A location needs both `lat` and `lon`.")
        if self.index is not None and self.node is not None:
            raise ValueError("A location has an `index` or a `node`, not both.")
        if self.index is None and self.node is None and (self.x is None) == (self.lat is None):
            raise ValueError(
                "A location needs one of: `x` and `y`, `lat` and `lon`, `index`, `node`."
            )
        return self

    @property
    def form(self) -> LocationForm:
        if self.index is not None:
            return "index"
        if self.node is not None:
            return "node"
        return "lat/lon" if self.x is None else "x/y"

    @property
    def key(self) -> PlaceKey:
        """Equal for locations that are the same place. Coordinates are (x, y) or (lat, lon)."""
        if self.index is not None:
            return self.index
        if self.node is not None:
            return str(self.node)
        first, second = (self.lat, self.lon) if self.x is None else (self.x, self.y)
        assert first is not None and second is not None
        return first, second


_Cell = Annotated[float, Field(strict=True, ge=0, le=MAX_NUMBER)]
_plain_row = TypeAdapter(Annotated[list[_Cell | None], Field(fail_fast=True)])
_spelled_rows = TypeAdapter(dict[int, Annotated[list[Duration | None], Field(fail_fast=True)]])


def _read_table(rows: object) -> NDArray[np.float64]:
    """Reads row by row into an array, which is a quarter of the size of nested lists."""
    if not isinstance(rows, list) or not rows:
        raise ValueError("Expected a list of rows.")
    for number, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != len(rows):
            raise ValueError(
                f"A matrix must be square: row {number} is not a list of {len(rows)} cells."
            )
    table = np.empty((len(rows), len(rows)))
    for number, row in enumerate(rows):
        try:
            table[number] = _plain_row.validate_python(row)
        except ValidationError:
            # The slow reader takes numbers in strings, and its errors name the row and the cell.
            table[number] = _spelled_rows.validate_python({number: row})[number]
    table[np.isnan(table)] = np.inf
    return table


def _write_table(table: NDArray[np.float64]) -> Any:
    return np.where(np.isinf(table), np.array(None), table).tolist()


_CELL = {"anyOf": [{"type": "number", "minimum": 0, "maximum": MAX_NUMBER}, {"type": "null"}]}
Table = Annotated[
    NDArray[np.float64],
    read_by(_read_table),
    PlainSerializer(_write_table),
    WithJsonSchema({"type": "array", "minItems": 1, "items": {"type": "array", "items": _CELL}}),
]
"""Infinite where there is no road."""


class Matrix(Input):
    """Travel from each row's place to each column's. A `null` cell is no road."""

    durations: Table
    distances: Table | None = None

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        if self.distances is not None and len(self.distances) != len(self.durations):
            raise ValueError(
                f"`durations` has {len(self.durations)} rows, `distances` {len(self.distances)}."
            )
        return self


class Edge(Input):
    source: Id = Field(alias="from")
    target: Id = Field(alias="to")
    duration: Duration
    distance: Quantity | None = None
    one_way: bool = False


class Network(Input):
    """Roads between nodes. Vehicles take the quickest path."""

    edges: list[Edge] = Field(fail_fast=True)

    @property
    def has_distances(self) -> bool:
        return all(edge.distance is not None for edge in self.edges)
