"""OSRM's HTTP protocol. Every way in which it can fail becomes a `RoutingError` here."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import count
from typing import Annotated, Self, TypeVar

import httpx
import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from app.proxies import is_this_machine
from app.travel.osrm.cache import Points
from app.travel.osrm.errors import NoSegmentError, RoutingError, TooBigError
from app.travel.osrm.servers import Osrm
from app.travel.stopping import StoppedError
from app.travel.tables import Coordinates

CONCURRENCY = 4
PAUSES = (0.2, 0.6, 1.0)
"""Seconds before the second attempt, before the third, and before each later one."""
LEAST_ATTEMPTS = 3

_STOPPED = "Stopped before OSRM had answered."

log = logging.getLogger(__name__)

Item = TypeVar("Item")
Result = TypeVar("Result")
Answer = TypeVar("Answer", bound=BaseModel)


class _Waypoint(BaseModel):
    distance: float = 0.0  # from the place that was asked for to the road


class _Table(BaseModel):
    durations: list[list[FiniteFloat | None]]
    distances: list[list[FiniteFloat | None]]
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


class Client:
    def __init__(self, osrm: Osrm, url: str, should_stop: Callable[[], bool] | None) -> None:
        self._http = httpx.Client(
            base_url=url,
            timeout=osrm.timeout,
            verify=httpx.create_ssl_context(),
            trust_env=not is_this_machine(url),
        )
        self._wait = osrm.wait
        self._has_warned = False
        self._should_stop = should_stop
        self._threads = ThreadPoolExecutor(CONCURRENCY, thread_name_prefix="osrm")
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._http.close()

    def each(
        self, ask: Callable[[Item], Result], items: Iterable[Item]
    ) -> Iterator[tuple[Item, Result]]:
        """Ask for a few items at a time, and yield the answers as they come."""
        waiting = list(items)[::-1]
        running: dict[Future[Result], Item] = {}
        while waiting or running:
            while waiting and len(running) < CONCURRENCY:
                item = waiting.pop()
                running[self._threads.submit(ask, item)] = item
            done, _ = wait(running, timeout=0.05, return_when=FIRST_COMPLETED)
            for future in done:
                yield running.pop(future), future.result()
            if self._should_stop and self._should_stop() and (waiting or running):
                raise StoppedError(_STOPPED)

    def table(
        self, sources: Points, destinations: Points
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Durations and distances (inf is no route), and how far each destination is off road."""
        points = np.union1d(sources, destinations)
        rows, columns = (
            ";".join(map(str, np.searchsorted(points, side))) for side in (sources, destinations)
        )
        query = f"annotations=duration,distance&sources={rows}&destinations={columns}"
        answer = self._get("table", points, query, _Table)
        heights = {len(answer.durations), len(answer.distances)}
        widths = {len(answer.destinations), *map(len, answer.durations + answer.distances)}
        if (heights, widths) != ({len(sources)}, {len(destinations)}):
            raise RoutingError("OSRM answered with a table of the wrong size.")
        cells = np.array([answer.durations, answer.distances], dtype=np.float64)
        cells[:, np.isnan(cells).any(axis=0)] = np.inf
        # Two places on one stretch of road can come back a little below zero.
        return np.maximum(cells, 0), np.array([place.distance for place in answer.destinations])

    def route(self, points: Points) -> Coordinates:
        # The table lets a vehicle turn round at a stop, so its path must too.
        query = "overview=full&geometries=geojson&continue_straight=false"
        return self._get("route", points, query, _Routes).routes[0].geometry.coordinates

    def _get(self, service: str, points: Points, query: str, shape: type[Answer]) -> Answer:
        at_least_two = np.resize(points, max(2, len(points)))
        places = ";".join(f"{point.real:.6f},{point.imag:.6f}" for point in at_least_two)
        # A server holds one profile, and ignores the name in the path.
        response = self._send(f"{service}/v1/driving/{places}?{query}&generate_hints=false")
        if response.status_code != httpx.codes.OK:
            raise _refusal(response)
        try:
            return shape.model_validate_json(response.content)
        except ValidationError:
            raise RoutingError(f"OSRM's answer is not a {service}.") from None

    def _send(self, path: str) -> httpx.Response:
        failing_since = None
        for attempt in count(1):
            try:
                response = self._http.get(path)
            except httpx.TimeoutException:
                cause = f"no answer within {self._http.timeout.read:g} s"
            except httpx.HTTPError as error:
                cause = str(error).rstrip(".") or type(error).__name__
            else:
                busy = response.status_code == httpx.codes.TOO_MANY_REQUESTS
                if not (busy or response.is_server_error):
                    return response
                cause = f"HTTP {response.status_code}"
            failing_since = failing_since or time.monotonic()
            if attempt >= LEAST_ATTEMPTS:
                self._bear_with(cause, attempt, failing_since)
            if self._closed.wait(PAUSES[min(attempt, len(PAUSES)) - 1]):
                break
        raise StoppedError(_STOPPED)

    def _bear_with(self, cause: str, attempts: int, failing_since: float) -> None:
        if time.monotonic() >= failing_since + self._wait:
            waited = f" in {self._wait:g} s (TOURWRIGHT_OSRM_WAIT)" if self._wait else ""
            raise RoutingError(f"OSRM is unavailable after {attempts} attempts{waited}: {cause}.")
        if not self._has_warned:
            self._has_warned = True
            log.warning("OSRM is unavailable: %s. Waiting for up to %g s.", cause, self._wait)


def shrinking(attempt: Callable[[int], Result], size: int) -> Result:
    """Call `attempt` with half the size until the server takes its requests."""
    while True:
        try:
            return attempt(size)
        except TooBigError:
            if size <= 1:
                raise
            size //= 2


def _refusal(response: httpx.Response) -> RoutingError:
    try:
        refusal = _Refusal.model_validate_json(response.content)
    except ValidationError:
        refusal = _Refusal(code=f"HTTP {response.status_code}")
    message = f"OSRM refused a request: {refusal.code} {refusal.message}"[:300].rstrip(" .") + "."
    if refusal.code == "TooBig" or response.status_code == httpx.codes.REQUEST_URI_TOO_LONG:
        return TooBigError(message)
    return NoSegmentError(message) if refusal.code == "NoSegment" else RoutingError(message)
