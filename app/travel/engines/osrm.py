"""OSRM: a server for each profile, and its protocol."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Annotated

import httpx
import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from app.schema.faults import quote
from app.schema.vehicles import DEFAULT_PROFILE
from app.travel.engines.cache import Points
from app.travel.engines.connection import Answer, Connection, Table
from app.travel.engines.engine import Cells, Client, Engine, is_base_url
from app.travel.engines.errors import RoutingError, TooBigError
from app.travel.tables import Coordinates

ANY_PROFILE = ""
"""The key of a URL that was given without a profile."""

_ENTRY = re.compile(r"(?:(?P<profile>[^=:/]+?)\s*=\s*)?(?P<url>\S+)")


@dataclass(frozen=True, slots=True)
class Osrm(Engine):
    name = "OSRM"
    source = "osrm"
    legs_per_route = 250  # a server takes 500 places by default

    urls: Mapping[str, str]  # by profile
    _: KW_ONLY
    table_size: int = 100  # the servers' --max-table-size
    timeout: float = 10.0

    def unserved(self, profiles: Sequence[str | None]) -> dict[int, str]:
        causes = {}
        claimant = None
        for position, profile in enumerate(profiles):
            name = profile or DEFAULT_PROFILE
            if self._key(profile) not in self.urls:
                known = ", ".join(map(quote, self.urls))
                causes[position] = f"no OSRM server has profile {quote(name)}, only {known}"
            elif self._key(profile) == ANY_PROFILE:
                # A server ignores the profile in a request, so a bike would get a car's times.
                claimant = claimant or name
                if name != claimant:
                    causes[position] = (
                        f"one OSRM server cannot serve both profile {quote(claimant)} and profile "
                        f"{quote(name)}: TOURWRIGHT_OSRM_URL must name a server for each"
                    )
        return causes

    def url_for(self, profile: str | None) -> str:
        return self.urls[self._key(profile)]

    def client(self, connection: Connection, profile: str | None) -> Client:
        return _Client(connection)

    def _key(self, profile: str | None) -> str:
        if profile is None and len(self.urls) == 1:
            return next(iter(self.urls))
        name = profile or DEFAULT_PROFILE
        return name if name in self.urls else ANY_PROFILE


def parse_urls(setting: str) -> dict[str, str]:
    """Read "http://osrm:5000", or "car=http://a:5000,bike=http://b:5000"."""
    urls: dict[str, str] = {}
    for number, entry in enumerate(filter(None, map(str.strip, setting.split(","))), start=1):
        # The entry is not quoted in errors, as it may hold a password.
        match = _ENTRY.fullmatch(entry)
        if not match or not is_base_url(match["url"]):
            raise ValueError(f"entry {number} is not like http://host:5000 or car=http://host:5000")
        profile = match["profile"] or ANY_PROFILE
        if profile in urls:
            raise ValueError(f"entry {number} is a second server for the same profile")
        urls[profile] = match["url"].rstrip("/")
    return urls


class _Waypoint(BaseModel):
    distance: float = 0.0  # from the place that was asked for to the road


class _Waypoints(BaseModel):
    destinations: list[_Waypoint]


class _Line(BaseModel):
    coordinates: list[tuple[FiniteFloat, FiniteFloat]]


class _Route(BaseModel):
    geometry: _Line


class _Routes(BaseModel):
    routes: Annotated[list[_Route], Field(min_length=1)]


class _Refusal(BaseModel):
    code: str
    message: str = ""


class _NoSegmentError(RoutingError):
    """A server with a snapping radius refuses a whole request for one place outside it."""


@dataclass(frozen=True, slots=True)
class _Client:
    connection: Connection

    def locate(self, points: Points) -> NDArray[np.float64]:
        # `nearest` takes one place a request; one row of a table takes many.
        query = f"sources=0&destinations={';'.join(map(str, range(len(points))))}"
        try:
            found = self._get("table", points, query, _Waypoints).destinations
        except _NoSegmentError:
            if len(points) == 1:
                return np.array([np.inf])
            return np.concatenate([self.locate(half) for half in np.array_split(points, 2)])
        self.connection.check_size([found], len(points))
        return np.array([place.distance for place in found])

    def table(self, sources: Points, targets: Points) -> Cells:
        points = np.union1d(sources, targets)
        rows, columns = (
            ";".join(map(str, np.searchsorted(points, side))) for side in (sources, targets)
        )
        query = f"annotations=duration,distance&sources={rows}&destinations={columns}"
        table = self._get("table", points, query, Table)
        return self.connection.cells(table, len(sources), len(targets))

    def route(self, points: Points) -> Coordinates:
        query = "overview=full&geometries=geojson&continue_straight=false"
        return self._get("route", points, query, _Routes).routes[0].geometry.coordinates

    def _get(self, service: str, points: Points, query: str, shape: type[Answer]) -> Answer:
        at_least_two = np.resize(points, max(2, len(points)))
        places = ";".join(f"{point.real:.6f},{point.imag:.6f}" for point in at_least_two)
        # A server holds one profile, and ignores the name in the path.
        path = f"{service}/v1/driving/{places}?{query}&generate_hints=false"
        response = self.connection.send(path)
        return self.connection.read(response, shape, service, self._refusal)

    def _refusal(self, response: httpx.Response) -> RoutingError:
        try:
            refusal = _Refusal.model_validate_json(response.content)
        except ValidationError:
            refusal = _Refusal(code=f"HTTP {response.status_code}")
        message = self.connection.refusal(f"{refusal.code} {refusal.message}")
        if refusal.code == "TooBig" or response.status_code == httpx.codes.REQUEST_URI_TOO_LONG:
            return TooBigError(message)
        return _NoSegmentError(message) if refusal.code == "NoSegment" else RoutingError(message)
