"""One `serve` or `worker` process's share of the job system, from its start to its end."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress

from app.jobs import recovery
from app.jobs.database import Database, DatabaseUnavailableError, DatabaseUnusableError
from app.jobs.heartbeat import Heartbeat
from app.jobs.notifier import Notifier
from app.jobs.outbox import Outbox
from app.jobs.queue import Queue
from app.jobs.runner import Runner
from app.jobs.store import JobStore, Mark
from app.jobs.watching import Watcher
from app.pool.pool import SolverPool
from app.settings import Settings
from app.webhooks.sender import Sender

UPKEEP_INTERVAL = 1.0
STARTING_INTERVAL = 0.05  # while the solver loads, or the database is away
RETRY_INTERVAL = 0.5
HAND_BACK_TIMEOUT = 4.0
LAST_CALLS_TIMEOUT = 1.0
BEATS_PER_TIMEOUT = 3

log = logging.getLogger(__name__)


class Host:
    def __init__(self, settings: Settings, pool: SolverPool) -> None:
        self.settings = settings
        self.pool = pool
        self.stopping = threading.Event()
        self._database = Database(settings.database_url, workers=settings.workers)
        self._queue = Queue(self._database)
        self._heartbeat = Heartbeat(self._database, timeout=settings.worker_timeout)
        self.store = JobStore(
            self._database,
            self._queue,
            max_queued=settings.max_queued_jobs,
            max_queued_per_owner=settings.max_queued_jobs_per_key,
        )
        self.watcher = Watcher(self.store)
        self._runner = Runner(settings, self._database, pool, self._heartbeat.host, self._tell)
        self._notifier = None
        if settings.webhook_urls:
            secrets = [secret.get_secret_value() for secret in settings.webhook_secret]
            self._notifier = Notifier(
                Outbox(self._database, self._heartbeat.host), Sender(settings.webhook_urls, secrets)
            )
        self._announced = False
        self._trouble: str | None = None

    def start(self) -> None:
        """Raises DatabaseUnusableError. A database that is only away is waited for."""
        with suppress(DatabaseUnavailableError):
            self._beat()
        # A thread each: a host that is slow to purge must neither be taken for dead nor idle.
        for chore in (self._beat, self._keep_jobs_moving, self._purge):
            threading.Thread(target=self._repeat, args=[chore], daemon=True).start()
        if self._notifier:
            self._notifier.start()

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
        if self._notifier:
            self._notifier.stop(LAST_CALLS_TIMEOUT)
        with suppress(DatabaseUnavailableError):
            self._heartbeat.sign_off()
            self._database.close()

    def _tell(self, job_id: str, mark: Mark) -> None:
        self.watcher.notify(job_id, mark)
        if mark.finished and self._notifier:
            self._notifier.wake()

    def _repeat(self, chore: Callable[[], float]) -> None:
        """A chore returns the seconds until it is due again."""
        while not self.stopping.is_set():
            pause = RETRY_INTERVAL
            try:
                pause = chore()
            except (DatabaseUnavailableError, DatabaseUnusableError) as error:
                if chore == self._beat and self._trouble != str(error):
                    self._trouble = str(error)
                    log.error("The database is unavailable", extra={"cause": self._trouble})
            except Exception:
                log.exception("Upkeep failed")
            self.stopping.wait(pause)

    def _beat(self) -> float:
        if not self._database.is_open:
            self._database.open()
        self._heartbeat.beat()
        if self._trouble:
            self._trouble = None
            log.info("The database is back")
        return min(UPKEEP_INTERVAL, self.settings.worker_timeout / BEATS_PER_TIMEOUT)

    def _keep_jobs_moving(self) -> float:
        if not self._heartbeat.healthy:
            return STARTING_INTERVAL
        heartbeat = self._heartbeat
        if heartbeat.trusts_silence:
            recovery.free_orphans(self._database, heartbeat.host, lambda: heartbeat.trusts_silence)
        if not self.pool.ready:
            return STARTING_INTERVAL
        if self.settings.workers:
            if not self._queue.consuming:
                self._queue.consume(
                    self._runner.run, host=self._heartbeat.host, at_once=self.settings.workers
                )
            recovery.replace_tickets(self._database, self._queue)
        if not self._announced:
            self._announced = True
            log.info("Ready", extra={"workers": self.settings.workers})
        if self._heartbeat.trusts_silence:
            self._queue.sweep(self._heartbeat.living_hosts)
        return UPKEEP_INTERVAL

    def _purge(self) -> float:
        """Healthy or not, since this is how a full disk heals."""
        if self.store.purge(older_than=self.settings.retention):
            return 0
        self._database.tidy()
        return UPKEEP_INTERVAL
