"""Runs the jobs that the queue deals to this host, and publishes what their searches find."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from app.geocoding.geocoder import GeocodingError
from app.jobs import metrics
from app.jobs.attempt import Attempt, OnChange
from app.jobs.database import Database, DatabaseUnavailableError
from app.jobs.publisher import Publisher
from app.pool import tasks
from app.pool.pool import SolverPool
from app.pool.process import SolverLostError
from app.schema.faults import InvalidProblem
from app.settings import Settings
from app.travel.engines.errors import RoutingError
from app.travel.stopping import StoppedError

T = TypeVar("T")

MAX_ATTEMPTS = 4
DATABASE_RETRY_PAUSE = 0.25

log = logging.getLogger(__name__)


class Runner:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        pool: SolverPool,
        host: str,
        on_change: OnChange,
    ) -> None:
        self._settings = settings
        self._database = database
        self._pool = pool
        self._host = host
        self._on_change = on_change
        self._stopping = threading.Event()
        self._running = 0
        self._running_changed = threading.Condition()

    def run(self, ticket: str) -> None:
        """Run the next job until it needs no more from us, however long the database is away."""
        begin = partial(Attempt.begin, self._database, self._on_change, self._host, ticket)
        self._count(+1)
        try:
            while not self._stopping.is_set():
                attempt = _insist(begin)
                if attempt is None or self._make(attempt):
                    return
        finally:
            self._count(-1)
        threading.Event().wait()  # or a host that is stopping would use up one ticket after another

    def stop(self) -> None:
        """Have each search publish its best solution and hand its job back."""
        self._stopping.set()

    def join(self, timeout: float) -> None:
        with self._running_changed:
            self._running_changed.wait_for(lambda: self._running == 0, timeout)

    def _count(self, change: int) -> None:
        with self._running_changed:
            self._running += change
            self._running_changed.notify_all()

    def _make(self, attempt: Attempt) -> bool:
        """Whether this attempt was the last that the job needs."""
        about = {"job_id": attempt.job_id, "attempt": attempt.number}
        publisher = Publisher(attempt)
        error = None
        if attempt.number > MAX_ATTEMPTS:
            error = (
                f"The job was given up after {MAX_ATTEMPTS} attempts. In each, the solver process "
                "or its host died, perhaps for lack of memory."
            )
        else:
            log.info("Job started", extra=about)
            try:
                self._search(attempt, publisher)
            except SolverLostError as lost:
                log.warning("Job interrupted", extra=about | {"cause": str(lost)})
                if not self._stopping.is_set() and _insist(publisher.flush):
                    return False
            except InvalidProblem as refusal:  # an address is not found, or our limits are lower
                error = str(refusal)
            except RoutingError as failure:
                log.warning("The router failed", extra=about | {"cause": str(failure)})
                error = str(failure)
            except GeocodingError as failure:
                log.warning("The geocoder failed", extra=about | {"cause": str(failure)})
                error = str(failure)
            except StoppedError:
                log.info("Job stopped before its travel times were known", extra=about)
            except Exception as bug:
                log.exception("The search failed", extra=about)
                error = f"The search failed with {type(bug).__name__}. The service's log has more."

        if self._stopping.is_set() and not error:
            _insist(partial(attempt.hand_back, publisher.found, time_spent=publisher.time_spent))
            log.info("Job handed back", extra=about)
            return False
        if status := _insist(partial(attempt.finish, publisher.found, error=error)):
            metrics.JOB_OUTCOMES.labels(status).inc()
            log.info("Job ended", extra=about | {"status": status})
        else:
            log.info("Job left: it was cancelled, deleted or taken over", extra=about)
        return True

    def _search(self, attempt: Attempt, publisher: Publisher) -> None:
        if attempt.waited is not None:
            metrics.JOB_WAIT.observe(attempt.waited)
        if attempt.number > 1:
            metrics.JOB_RETRIES.inc()
        task = partial(
            tasks.solve_job, attempt.problem, self._settings, attempt.solution, attempt.time_spent
        )
        with metrics.SOLVE_TIME.labels("job").time():
            found = self._pool.run(
                task,
                on_report=publisher.take,
                should_stop=lambda: self._stopping.is_set() or not publisher.keep_up(),
            )
        publisher.take(found)


def _insist(action: Callable[[], T]) -> T:
    while True:
        with suppress(DatabaseUnavailableError):
            return action()
        time.sleep(DATABASE_RETRY_PAUSE)
