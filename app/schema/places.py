"""Locations, and the travel data that a request may bring with it."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from app.schema.addresses import Address, Precision, Remark, address_key
from app.schema.durations import Duration, read_duration
from app.schema.faults import PartError, quote
from app.schema.limits import MAX_TEXT
from app.schema.tables import Table, table_of
from app.schema.values import (
    QUANTITY_SCHEMA,
    Count,
    Id,
    Input,
    Number,
    Omitted,
    Quantity,
    composed,
    number_between,
    read_quantity,
)

LocationForm = Literal["x/y", "lat/lon", "index", "node"]
PlaceKey = tuple[float, float] | int | str

_NEVER_RESPELLED = {"x", "y", "index", "node"}
_LAT_LON = {"lat", "lon"}
_OTHER_SPELLINGS = {"lng": "lon", "long": "lon", "longitude": "lon", "latitude": "lat"}


class Location(Input):
    """`x` and `y`, `lat` and `lon`, an `index` or a `node`: one form for the whole problem.

    An `index` or a `node` may carry coordinates beside it, for drawing. An `address` alone is
    looked up, and counts as `lat` and `lon`.
    """

    x: Omitted[Number] = None
    y: Omitted[Number] = None
    lat: Omitted[Annotated[float, number_between(-90, 90)]] = None
    lon: Omitted[Annotated[float, number_between(-180, 180)]] = None
    index: Omitted[Count] = None
    """A row of the matrix, counted from 0."""
    node: Omitted[Id] = None
    """A node of the network."""
    address: Omitted[Address] = None
    """Beside any of the above it is only a label."""
    matched: Omitted[Remark] = None
    """In a solution: what the geocoder found for the `address`."""
    precision: Omitted[Precision] = None
    """In a solution: how closely that fixes the place."""
    doubt: Omitted[Remark] = None
    """In a solution: why the match may be wrong, or why there is none."""

    @model_validator(mode="before")
    @classmethod
    def _respell(cls, data: Any) -> Any:
        if type(data) is dict and data.keys() <= _NEVER_RESPELLED:
            return data
        if type(data) is dict and data.keys() == _LAT_LON and _is_latitude(data["lat"]):
            return data
        is_point = isinstance(data, dict) and "coordinates" in data  # of GeoJSON
        if isinstance(data, str) and any(map(str.isalpha, data[:MAX_TEXT])):
            raise ValueError(f'Write an address as {{"address": ...}}, not as {quote(data)}.')
        if is_point or (data and isinstance(data, list | str)):
            raise ValueError(
                'Write a location as {"lat": ..., "lon": ...} or {"x": ..., "y": ...}, not as '
                f"{quote(data)}. A bare pair could be [lon, lat], as in GeoJSON, or [lat, lon]."
            )
        if not isinstance(data, dict):
            return data
        for other, key in _OTHER_SPELLINGS.items():
            if data.get(other) is not None:
                if data.get(key) is not None:
                    cause = ValueError(f"`{other}` is another name for `{key}`. Give it once.")
                    raise PartError.within((other,), cause)
                data = {**data, other: None, key: data[other]}
        lat, lon = data.get("lat"), data.get("lon")
        is_numbers = isinstance(lat, int | float) and isinstance(lon, int | float)
        if is_numbers and abs(lon) <= 90 < abs(lat) <= 180:
            cause = ValueError(
                f"Expected a number from -90 to 90, not {lat:g}. Are `lat` and `lon` swapped?"
            )
            raise PartError.within(("lat",), cause)
        return data

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise ValueError("A location needs both `x` and `y`.")
        if (self.lat is None) != (self.lon is None):
            raise ValueError("A location needs both `lat` and `lon`.")
        if self.index is not None and self.node is not None:
            raise ValueError("A location has an `index` or a `node`, not both.")
        is_listed = self.index is not None or self.node is not None
        if not is_listed and (self.x is None) == (self.lat is None) and not self.needs_lookup:
            raise ValueError(
                "A location needs one of: `x` and `y`, `lat` and `lon`, `address`, `index`, `node`."
            )
        if self.address is None and (self.matched or self.precision or self.doubt):
            raise ValueError("`matched`, `precision` and `doubt` belong to an `address`.")
        return self

    @property
    def needs_lookup(self) -> bool:
        """It has an address, and nothing else that says where it is."""
        return self.address is not None and self.lat is self.x is self.index is self.node is None

    def is_at(self, other: "Location") -> bool:
        """An address is one place before and after it is looked up, though a label is none."""
        if self.key == other.key:
            return True
        if not (self.address and other.address):
            return False
        is_label = all(not each.needs_lookup and not each.matched for each in (self, other))
        return not is_label and address_key(self.address) == address_key(other.address)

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
            return composed(str(self.node))
        first, second = (self.lat, self.lon) if self.x is None else (self.x, self.y)
        if first is None or second is None:
            return address_key(self.address or "")
        return first, second


class Geocoding(NamedTuple):
    """What became of a problem's addresses."""

    stops: dict[str | int, dict[str, Location]]
    """By an order's id and the type of its stop. One that is not found still `needs_lookup`."""
    warnings: list[str]

    def not_found(self, order: str | int) -> dict[str, Location]:
        return {kind: each for kind, each in self.stops.get(order, {}).items() if each.needs_lookup}


def _is_latitude(value: object) -> bool:
    return type(value) is float and -90 <= value <= 90


def _read_duration_cell(cell: object) -> float | None:
    return None if cell is None else read_duration(cell)


def _read_distance_cell(cell: object) -> float | None:
    return None if cell is None else read_quantity(cell)


# From 0 to the largest number, as programs write them
_PLAIN_NUMBER = (
    r"(?:0|[1-9][0-9]{0,12})(?:\.[0-9]{1,40})?|-0(?:\.0)?|10000000000000(?:\.0)?"
    r"|[0-9](?:\.[0-9]{1,40})?[eE](?:-[0-9]{1,3}|\+?0?(?:[0-9]|1[0-2]))"
)
_PLAIN_CELL = rf'null|{_PLAIN_NUMBER}|"(?:{_PLAIN_NUMBER})"'
_HOURS, _MINUTES, _SECONDS = r"[0-9]{1,5}H", r"[0-9]{1,6}M", r"[0-9]{1,7}(?:\.[0-9]{1,9})?S"
_ISO_TIME = rf"{_HOURS}(?:{_MINUTES})?(?:{_SECONDS})?|{_MINUTES}(?:{_SECONDS})?|{_SECONDS}"
_PLAIN_DURATION = rf'{_PLAIN_CELL}|"[0-9]{{1,9}}s"|"PT(?:{_ISO_TIME})"'
_CELL_SCHEMA = {"anyOf": [QUANTITY_SCHEMA, {"type": "null"}]}
Durations = Annotated[Table, table_of(_read_duration_cell, _PLAIN_DURATION, _CELL_SCHEMA)]
_Distances = Annotated[Table, table_of(_read_distance_cell, _PLAIN_CELL, _CELL_SCHEMA)]


class Matrix(Input):
    """Travel from each row's place to each column's. A `null` cell is no road."""

    durations: Durations
    distances: _Distances | None = None

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        if self.distances is not None and len(self.distances) != len(self.durations):
            raise ValueError(
                f"`durations` has {len(self.durations)} rows, `distances` {len(self.distances)}."
            )
        return self


def _composed_id(node: str | int) -> str | int:
    return composed(node) if isinstance(node, str) else node


_Node = Annotated[Id, AfterValidator(_composed_id)]


class Edge(Input):
    source: _Node = Field(alias="from")
    target: _Node = Field(alias="to")
    duration: Duration
    distance: Quantity | None = None
    one_way: bool = False


class Network(Input):
    """Roads between nodes. Vehicles take the quickest path."""

    edges: list[Edge] = Field(fail_fast=True)

    @property
    def has_distances(self) -> bool:
        return all(edge.distance is not None for edge in self.edges)
