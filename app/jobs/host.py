"""One `serve` or `worker` process's share of the job system, from its start to its end."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from app.jobs.database import Database, DatabaseUnavailableError, DatabaseUnusableError
from app.jobs.heartbeat import Heartbeat
from app.jobs.queue import Queue
from app.jobs.runner import Runner
from app.jobs.store import JobStore
from app.jobs.watching import Watcher
from app.pool.pool import SolverPool
from app.settings import Settings

UPKEEP_INTERVAL = 1.0
STARTING_INTERVAL = 0.05  # while the solver loads
HAND_BACK_TIMEOUT = 4.0

log = logging.getLogger(__name__)


class Host:
    def __init__(self, settings: Settings, pool: SolverPool) -> None:
        self.settings = settings
        self.pool = pool
        self.stopping = threading.Event()
        self._database = Database(settings.database_url, workers=settings.workers)
        self._queue = Queue(self._database)
        self._heartbeat = Heartbeat(self._database, timeout=settings.worker_timeout)
        self.store = JobStore(self._database, self._queue, max_queued=settings.max_queued_jobs)
        self.watcher = Watcher(self.store)
        self._runner = Runner(settings, self._database, pool, self.watcher.notify)
        self._announced = False
        self._trouble: str | None = None

    def start(self) -> None:
        """Raises DatabaseUnusableError. A database that is only away is waited for."""
        with suppress(DatabaseUnavailableError):
            self._beat()
        # The beat has its own thread: a host that is slow to purge must not be taken for dead.
        for chore in (self._beat, self._tidy):
            threading.Thread(target=self._repeat, args=[chore], daemon=True).start()

    def why_not_ready(self) -> str | None:
        if self.stopping.is_set():
            return "The service is stopping."
        if not self.pool.ready:
            return f"The solver is {self.pool.state}."
        if not self._heartbeat.healthy:
            return "The database is unavailable."
        if self.settings.workers and not self._queue.consuming:
            return "The workers are starting."
        return None

    def stop(self) -> None:
        """Begin to stop: searches end with their best solutions, and followers are let go."""
        self.stopping.set()
        self._runner.stop()
        self.watcher.close()

    def finish_stopping(self) -> None:
        """The process must then exit without waiting for its threads; see `Runner.run`."""
        self.stop()
        self._runner.join(HAND_BACK_TIMEOUT)
        with suppress(DatabaseUnavailableError):
            self._heartbeat.sign_off()
            self._database.scrub()

    def _repeat(self, chore: Callable[[], None]) -> None:
        while not self.stopping.is_set():
            try:
                chore()
            except (DatabaseUnavailableError, DatabaseUnusableError) as error:
                if self._trouble != str(error):
                    self._trouble = str(error)
                    log.error("The database is unavailable", extra={"cause": self._trouble})
            except Exception:
                log.exception("Upkeep failed")
            is_imminent = not self._announced and not self._trouble and chore == self._tidy
            self.stopping.wait(STARTING_INTERVAL if is_imminent else UPKEEP_INTERVAL)

    def _beat(self) -> None:
        if not self._database.is_open:
            self._database.open()
        self._heartbeat.beat()
        if self._trouble:
            self._trouble = None
            log.info("The database is back")

    def _tidy(self) -> None:
        if not (self.pool.ready and self._heartbeat.healthy):
            return
        if self.settings.workers:
            if not self._queue.consuming:
                self._queue.consume(
                    self._runner.run, host=self._heartbeat.host, at_once=self.settings.workers
                )
            if self._heartbeat.trusts_silence:
                self._take_over_from_the_silent()
        if not self._announced:
            self._announced = True
            log.info("Ready", extra={"workers": self.settings.workers})
        self.store.purge(older_than=self.settings.retention)

    def _take_over_from_the_silent(self) -> None:
        # In this order, since a host beats before it takes a job.
        silent = self._queue.busy_hosts() - self._heartbeat.living_hosts()
        for job_id in self._queue.take_back(silent - {self._heartbeat.host}):
            log.warning("Job queued again: its host has gone", extra={"job_id": job_id})
