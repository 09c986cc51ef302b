"""Valhalla: one server for every profile, and its protocol."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import product
from typing import Annotated

import httpx
import numpy as np
import polyline
from numpy.typing import NDArray
from pydantic import BaseModel, Field, FiniteFloat, RootModel, ValidationError

from app.schema.faults import quote
from app.schema.vehicles import DEFAULT_PROFILE
from app.travel.engines.cache import Points
from app.travel.engines.connection import Answer, Connection, Table
from app.travel.engines.engine import Cells, Client, Engine, is_base_url
from app.travel.engines.errors import RoutingError, TooBigError
from app.travel.tables import Coordinates

COSTINGS = {
    "car": "auto",
    "truck": "truck",
    "bicycle": "bicycle",
    "foot": "pedestrian",
    "scooter": "motor_scooter",
}
"""By profile. A costing's own name is a profile too, since VROOM's users know those."""

EARTH_RADIUS = 6_378_160.0  # metres; the one by which Valhalla checks its limits
SEARCH_CUTOFF = 35_000.0  # metres within which it looks for a road by default
MAP_TILE = 0.25  # degrees; the squares by which it tells unconnected regions
LEAST_BAND = 25  # sources in one request, where there are few targets


@dataclass(frozen=True, slots=True)
class Valhalla(Engine):
    name = "Valhalla"
    source = "valhalla"
    legs_per_route = 19  # a server takes 20 places by default

    url: str
    _: KW_ONLY
    table_size: int = 50  # a server takes 2,500 cells by default
    timeout: float = 60.0

    def unserved(self, profiles: Sequence[str | None]) -> dict[int, str]:
        known = ", ".join(map(quote, COSTINGS))
        return {
            position: f"Valhalla has no profile {quote(profile)}, only {known}"
            for position, profile in enumerate(profiles)
            if profile and _costing(profile) not in COSTINGS.values()
        }

    def url_for(self, profile: str | None) -> str:
        return self.url

    def table_key(self, profile: str | None) -> str:
        return f"{self.url}#{_costing(profile)}"

    def client(self, connection: Connection, profile: str | None) -> Client:
        return _Client(connection, _costing(profile), max(SEARCH_CUTOFF, self.max_snap))


def parse_url(setting: str) -> str:
    url = setting.strip().rstrip("/")
    if not is_base_url(url) or re.search(r"\s|,[^@]*://", url):
        raise ValueError("expected one server, such as http://host:8002")
    return url


def _costing(profile: str | None) -> str:
    name = profile or DEFAULT_PROFILE
    return COSTINGS.get(name, name)


class _Edge(BaseModel):
    correlated_lon: FiniteFloat
    correlated_lat: FiniteFloat


class _Located(BaseModel):
    edges: list[_Edge] | None


class _Matrix(BaseModel):
    sources_to_targets: Table


class _Leg(BaseModel):
    shape: Annotated[str, Field(pattern=r"^(([_-~]*[?-^]){2})+$")]  # a polyline


class _Trip(BaseModel):
    legs: Annotated[list[_Leg], Field(min_length=1)]


class _Route(BaseModel):
    trip: _Trip


class _Refusal(BaseModel):
    error_code: int = 0
    error: str


class _TooFarError(TooBigError):
    """Two places of a table, or all legs of a route together, exceed the server's limit."""


class _UnconnectedError(RoutingError):
    pass


_ERRORS = {150: TooBigError, 154: _TooFarError, 170: _UnconnectedError}


@dataclass(frozen=True, slots=True)
class _Client:
    connection: Connection
    costing: str
    search_cutoff: float

    def locate(self, points: Points) -> NDArray[np.float64]:
        return np.nan_to_num(_metres(points, self._snap(points)), nan=np.inf)

    def table(self, sources: Points, targets: Points) -> Cells:
        """The server refuses a whole table for one pair that it cannot join."""
        try:
            return self._matrix(sources, targets)
        except _TooFarError as refusal:
            return self._within_limit(sources, targets, refusal)
        except _UnconnectedError:
            rows, columns = (_squares(self._snap(side)) for side in (sources, targets))
            return self._by_region(sources, targets, rows, columns)

    def route(self, points: Points) -> Coordinates:
        body = {"locations": self._places(points), "directions_type": "none"}
        legs = self._post("route", body, _Route, "route").trip.legs
        return [point for leg in legs for point in polyline.decode(leg.shape, 6, geojson=True)]

    def _within_limit(self, sources: Points, targets: Points, refusal: _TooFarError) -> Cells:
        """Sources that have the same targets within the limit are asked for together."""
        limit = re.search(r"(\d+) meters", str(refusal))
        # The margin is for the server's rounding.
        near = _metres(sources[:, None], targets) < (0.9999 * int(limit[1]) if limit else np.inf)
        if near.all():
            raise RoutingError(str(refusal))
        cells = np.full((2, *near.shape), np.nan)
        for columns in np.unique(near[near.any(axis=1)], axis=0):
            rows = np.flatnonzero((near == columns).all(axis=1))
            cells[:, rows[:, None], columns] = self.table(sources[rows], targets[columns])
        return cells

    def _by_region(self, sources: Points, targets: Points, rows: Points, columns: Points) -> Cells:
        """Halves a refused table by the squares of its places, down to one square a side."""
        cells = np.full((2, len(sources), len(targets)), np.inf)
        for down, across in product(_halves(rows), _halves(columns)):
            if down.all() and across.all():
                break
            part = sources[down], targets[across]
            try:
                found = self._matrix(*part)
            except _UnconnectedError:
                found = self._by_region(*part, rows[down], columns[across])
            cells[:, np.flatnonzero(down)[:, None], across] = found
        return cells

    def _matrix(self, sources: Points, targets: Points) -> Cells:
        # Given more sources than targets, one of its two algorithms searches backwards, and then
        # disagrees with its own routes by minutes. So the targets are repeated to match.
        band = max(len(targets), LEAST_BAND)
        bands = []
        for first in range(0, len(sources), band):
            rows = sources[first : first + band]
            columns = np.resize(targets, max(len(rows), len(targets)))
            body = {"sources": self._places(rows), "targets": self._places(columns)}
            answer = self._post("sources_to_targets", body | {"verbose": False}, _Matrix, "table")
            cells = self.connection.cells(answer.sources_to_targets, len(rows), len(columns))
            bands.append(cells[:, :, : len(targets)])
        seconds, kilometres = np.concatenate(bands, axis=1)
        return np.array([seconds, np.round(1000 * kilometres)])

    def _snap(self, points: Points) -> Points:
        """The nearest point on a road; nan where there is none."""
        body = {"locations": self._places(points)}
        found = self._post("locate", body, RootModel[list[_Located]], "list of places").root
        self.connection.check_size([found], len(points))
        roads = (
            [complex(edge.correlated_lon, edge.correlated_lat) for edge in place.edges or ()]
            for place in found
        )
        nearest = [
            near[_metres(point, np.array(near)).argmin()] if near else np.nan
            for point, near in zip(points, roads, strict=True)
        ]
        return np.array(nearest, dtype=np.complex128)

    def _places(self, points: Points) -> list[dict[str, float]]:
        # The North Pole itself gets a 500.
        return [
            {"lon": point.real, "lat": min(point.imag, 89.9), "search_cutoff": self.search_cutoff}
            for point in points.tolist()
        ]

    def _post(
        self, action: str, body: Mapping[str, object], shape: type[Answer], what: str
    ) -> Answer:
        response = self.connection.send(action, {"costing": self.costing, **body})
        return self.connection.read(response, shape, what, self._refusal)

    def _refusal(self, response: httpx.Response) -> RoutingError:
        try:
            refusal = _Refusal.model_validate_json(response.content)
        except ValidationError:
            refusal = _Refusal(error=f"HTTP {response.status_code}")
        message = self.connection.refusal(refusal.error)
        if response.status_code == httpx.codes.REQUEST_ENTITY_TOO_LARGE:
            return TooBigError(message)
        return _ERRORS.get(refusal.error_code, RoutingError)(message)


def _squares(points: Points) -> Points:
    return np.asarray(np.floor(points.real / MAP_TILE) + 1j * np.floor(points.imag / MAP_TILE))


def _halves(squares: Points) -> list[NDArray[np.bool_]]:
    """Two masks that part the squares; one, if they are all the same."""
    distinct, ranks = np.unique(squares, return_inverse=True)
    first = ranks < len(distinct) / 2
    return [first] if first.all() else [first, ~first]


def _metres(one: Points, other: Points) -> NDArray[np.float64]:
    """Along great circles."""
    one, other = one * np.pi / 180, other * np.pi / 180
    half = (other - one) / 2
    sine = np.sin(half.imag) ** 2 + np.cos(one.imag) * np.cos(other.imag) * np.sin(half.real) ** 2
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(sine, 1))))
