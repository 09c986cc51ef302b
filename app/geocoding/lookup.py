"""Looks up a problem's addresses: in the cache, and then one by one at the allowed rate."""

import logging
import time
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import wait
from contextlib import closing
from functools import cached_property
from itertools import count

from app.geocoding.geocoder import Geocoder, GeocodingError
from app.geocoding.matching import Match, choose_match, reject_unasked
from app.geocoding.nominatim import CallFailedError, Candidate, Nominatim
from app.geocoding.store import Store
from app.schema.faults import InvalidProblem
from app.schema.job import Lookups
from app.travel.stopping import StoppedError

PAUSES = (0.2, 0.6, 1.0, 2.0, 5.0, 10.0)
"""Seconds before the second attempt, before the third, and so on. The last one repeats."""
LEAST_ATTEMPTS = 3
PLAIN_QUERY = "1 Main Street"  # any server that works has an answer to it, if only an empty one
_STOP_CHECK_INTERVAL = 0.05

log = logging.getLogger(__name__)


class Lookup:
    def __init__(
        self,
        geocoder: Geocoder,
        should_stop: Callable[[], bool],
        on_progress: Callable[[Lookups], None],
    ) -> None:
        self._geocoder = geocoder
        self._should_stop, self._on_progress = should_stop, on_progress
        self._store = Store(geocoder)
        self._deadline = time.monotonic() + geocoder.time_limit
        self._done = self._total = 0

    def run(
        self, queries: Mapping[str, str], settled: Mapping[str, Match]
    ) -> Generator[tuple[str, Match], None, None]:
        """Each key with the match of its query. Those that are known come first."""
        given = ((key, settled.get(key) or reject_unasked(text)) for key, text in queries.items())
        known = {key: match for key, match in given if match}
        with closing(self._store):
            if unsettled := queries.keys() - known.keys():
                known |= self._store.recall(unsettled)
            self._done, self._total = len(known), len(queries)
            self._report()
            yield from known.items()
            if not (new := [key for key in queries if key not in known]):
                return
            self._check_time(len(new))
            with closing(self._server):
                for key in new:
                    match = self._find(key, queries[key])
                    self._done += 1
                    self._report()
                    yield key, match

    @cached_property
    def _server(self) -> Nominatim:
        return Nominatim(self._geocoder)

    def _check_time(self, calls: int) -> None:
        rate, limit = self._geocoder.rate, self._geocoder.time_limit
        if (calls - 1) / rate >= limit:
            raise InvalidProblem.at(
                (),
                f"{calls} addresses are new, and at {rate:g} a second they take more than the "
                f"{limit:g} s that this route allows. Post the problem to /v1/jobs: once that "
                "has looked them up, they are known here too.",
            )

    def _find(self, key: str, query: str) -> Match:
        began, held, strikes = time.monotonic(), 0.0, 0
        for attempt in count(1):
            # Another process may have the same addresses, and be at them now.
            if key not in (known := self._store.recall([key])) and self._await_turn(held):
                known = self._store.recall([key])
            if known:
                return known[key]
            try:
                match = choose_match(query, self._ask(query))
            except CallFailedError as failure:
                is_own_fault = attempt > 1 and failure.blames_query and self._answers_others()
                strikes = strikes + 1 if is_own_fault else 0
                if strikes == LEAST_ATTEMPTS:
                    return Match(doubt=f"The geocoder fails on this address alone: {failure}.")
                held = failure.retry_after
                if not is_own_fault:
                    self._bear_with(failure, attempt, began)
            else:
                self._store.remember(key, match)
                return match
        raise AssertionError

    def _answers_others(self) -> bool:
        """Or one address that makes the server fail would hold its job up for ever."""
        self._await_turn()
        try:
            self._ask(PLAIN_QUERY)
        except CallFailedError:
            return False
        return True

    def _bear_with(self, failure: CallFailedError, attempts: int, began: float) -> None:
        cause = f"The geocoder is unavailable: {failure}."
        is_enough = attempts >= LEAST_ATTEMPTS or failure.retry_after
        if is_enough and time.monotonic() + failure.retry_after >= began + self._geocoder.wait:
            if failure.retry_after:
                self._store.take_turn(failure.retry_after)  # which holds the others back
            raise GeocodingError(f"{cause} {self._kept()}")
        if attempts == 1:
            log.warning("%s Trying again.", cause)
        self._report(cause)
        if not failure.retry_after:
            self._sleep(PAUSES[min(attempts, len(PAUSES)) - 1])

    def _await_turn(self, not_within: float = 0.0) -> bool:
        """Whether that took any time."""
        seconds = self._store.take_turn(not_within)
        self._check_stop(within=seconds)
        self._sleep(seconds)
        return seconds > 0

    def _ask(self, query: str) -> list[Candidate]:
        answer = self._server.search(query)
        while wait([answer], _STOP_CHECK_INTERVAL).not_done:
            self._check_stop()
        return answer.result()

    def _sleep(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            time.sleep(min(left, _STOP_CHECK_INTERVAL))
            self._check_stop()

    def _check_stop(self, within: float = 0.0) -> None:
        if self._should_stop():
            raise StoppedError(f"Stopped before all addresses were looked up. {self._kept()}")
        if time.monotonic() + within > self._deadline:
            raise GeocodingError(
                f"The addresses take more than {self._geocoder.time_limit:g} s to look up. "
                f"{self._kept()} Send the problem again, or post it to /v1/jobs."
            )

    def _kept(self) -> str:
        return f"Addresses done and remembered: {self._done} of {self._total}."

    def _report(self, error: str | None = None) -> None:
        self._on_progress(Lookups(done=self._done, total=self._total, error=error))
