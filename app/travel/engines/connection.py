"""HTTP to a routing engine: a few requests at a time, tried again while the server is away."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import count
from typing import Self, TypeVar

import httpx
import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, FiniteFloat, ValidationError

from app.proxies import is_this_machine
from app.travel.engines.errors import RoutingError
from app.travel.stopping import StoppedError

CONCURRENCY = 4
PAUSES = (0.2, 0.6, 1.0)
"""Seconds before the second attempt, before the third, and before each later one."""
LEAST_ATTEMPTS = 3

log = logging.getLogger(__name__)

Item = TypeVar("Item")
Result = TypeVar("Result")
Answer = TypeVar("Answer", bound=BaseModel)


class Table(BaseModel):
    """As both engines spell it. None is no route."""

    durations: list[list[FiniteFloat | None]]
    distances: list[list[FiniteFloat | None]]


class Connection:
    def __init__(
        self,
        name: str,
        url: str,
        timeout: float,
        patience: float,
        should_stop: Callable[[], bool] | None,
    ) -> None:
        self._http = httpx.Client(
            base_url=url,
            timeout=timeout,
            verify=httpx.create_ssl_context(),
            trust_env=not is_this_machine(url),
        )
        self._name = name
        self._patience = patience
        self._has_warned = False
        self._should_stop = should_stop
        self._threads = ThreadPoolExecutor(CONCURRENCY, thread_name_prefix=name)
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
                raise self._stopped()

    def send(self, path: str, body: object = None) -> httpx.Response:
        """A GET, or a POST of the body. The answer may be a refusal."""
        failing_since = None
        for attempt in count(1):
            try:
                response = self._http.request("POST" if body else "GET", path, json=body)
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
        raise self._stopped()

    def read(
        self,
        response: httpx.Response,
        shape: type[Answer],
        what: str,
        refusal: Callable[[httpx.Response], RoutingError],
    ) -> Answer:
        """Raises what the engine's `refusal` makes of any answer but a success."""
        if response.status_code != httpx.codes.OK:
            raise refusal(response)
        try:
            return shape.model_validate_json(response.content)
        except ValidationError:
            raise RoutingError(f"{self._name}'s answer is not a {what}.") from None

    def cells(self, table: Table, sources: int, targets: int) -> NDArray[np.float64]:
        for matrix in (table.durations, table.distances):
            self.check_size([matrix], sources)
            self.check_size(matrix, targets)
        cells = np.array([table.durations, table.distances], dtype=np.float64)
        cells[:, np.isnan(cells).any(axis=0)] = np.inf
        # Two places on one stretch of road can come back a little below zero.
        return np.maximum(cells, 0)

    def check_size(self, rows: Iterable[Sized], size: int) -> None:
        if any(len(row) != size for row in rows):
            raise RoutingError(f"{self._name} answered with a table of the wrong size.")

    def refusal(self, cause: str) -> str:
        return f"{self._name} refused a request: {cause}"[:300].rstrip(" .") + "."

    def _bear_with(self, cause: str, attempts: int, failing_since: float) -> None:
        name, patience = self._name, self._patience
        if time.monotonic() >= failing_since + patience:
            waited = f" in {patience:g} s (TOURWRIGHT_{name.upper()}_WAIT)" if patience else ""
            raise RoutingError(f"{name} is unavailable after {attempts} attempts{waited}: {cause}.")
        if not self._has_warned:
            self._has_warned = True
            log.warning("%s is unavailable: %s. Waiting for up to %g s.", name, cause, patience)

    def _stopped(self) -> StoppedError:
        return StoppedError(f"Stopped before {self._name} had answered.")
