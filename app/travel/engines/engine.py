"""What tables and paths need of a routing engine. It is named in the settings, not in a request."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, Protocol, TypeVar
from urllib.parse import urlsplit

import numpy as np
from numpy.typing import NDArray

from app.schema.solution import TravelSource
from app.travel.engines.cache import Points, TableCache
from app.travel.engines.connection import Connection
from app.travel.engines.errors import TooBigError
from app.travel.tables import Coordinates

MAX_TABLE_SIZE = 1000  # the places of a larger tile would not fit in a URL of OSRM's

Cells = NDArray[np.float64]
"""Seconds and metres, of shape (2, sources, targets). inf is no route; nan is too far to ask."""

Result = TypeVar("Result")


class Client(Protocol):
    """An engine's protocol, for one profile. Each call may raise `TooBigError`."""

    def locate(self, points: Points) -> NDArray[np.float64]:
        """Metres from each point to a road; inf where the server finds none."""

    def table(self, sources: Points, targets: Points) -> Cells:
        """Between points that have a road."""

    def route(self, points: Points) -> Coordinates:
        """The path through two points or more. A vehicle may turn round at each, as in a table."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Engine(ABC):
    name: ClassVar[str]
    source: ClassVar[TravelSource]
    legs_per_route: ClassVar[int]  # in one request

    table_size: int  # places on a side of one request
    timeout: float  # seconds, for one attempt at one request
    max_snap: float = 2000.0  # metres; a place farther from any road is off the map
    cache: TableCache | None = None
    wait: float = 0.0  # seconds for which a server that is unavailable is tried again

    @abstractmethod
    def unserved(self, profiles: Sequence[str | None]) -> dict[int, str]:
        """The positions of the profiles that it does not have, each with the cause."""

    @abstractmethod
    def url_for(self, profile: str | None) -> str: ...

    @abstractmethod
    def client(self, connection: Connection, profile: str | None) -> Client: ...

    def table_key(self, profile: str | None) -> str:
        """Equal for profiles that travel alike."""
        return self.url_for(profile)

    def connect(self, profile: str | None, should_stop: Callable[[], bool] | None) -> Connection:
        return Connection(self.name, self.url_for(profile), self.timeout, self.wait, should_stop)


def shrinking(attempt: Callable[[int], Result], size: int) -> Result:
    """Call `attempt` with half the size until the server takes its requests."""
    while True:
        try:
            return attempt(size)
        except TooBigError:
            if size <= 1:
                raise
            size //= 2


def is_base_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_address = bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
    return has_address and parts.scheme in {"http", "https"} and not parts.query + parts.fragment
