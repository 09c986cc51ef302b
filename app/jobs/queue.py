"""The durable queue. No other module knows how DBOS is driven.

It holds a ticket for each waiting job: a workflow that has a free worker run whichever job is next
by then. So DBOS decides who runs a job and when, and `shares` decides which. A ticket too many
finds nothing to do, and one too few is replaced.

The names below are stored with each ticket, so they can never change.
"""

import logging
import time
import uuid
from collections.abc import Callable, Collection
from types import SimpleNamespace

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, _sys_db, error

from app.jobs.database import PATIENCE, Database

APPLICATION = "tourwright"
VERSION = "1"  # by default a hash of the source, so that an upgrade would strand waiting tickets
QUEUE = "jobs"
WORKFLOW = "job"
STEP = "search"

POLLING_INTERVAL = 0.05
LONGEST_BACKOFF = 0.5  # seconds between DBOS's attempts to reach the database
SWEEP_BATCH = 1000


class Queue:
    def __init__(self, database: Database) -> None:
        self.consuming = False
        self._database = database
        self._client = DBOSClient(
            system_database_engine=database.engine,
            application_name=APPLICATION,
            serializer=DBOSPortableJSONSerializer(),
            lazy=True,
            retry_connection_errors=False,
        )

    def add_ticket(self, connection: sa.Connection) -> None:
        """If, and only if, the caller's transaction commits."""
        ticket = str(uuid.uuid4())
        self._client.enqueue_in_transaction(
            connection,
            {
                "workflow_name": WORKFLOW,
                "queue_name": QUEUE,
                "workflow_id": ticket,
                "app_version": VERSION,
            },
            ticket,
        )

    def is_empty(self) -> bool:
        return not self._tickets(["ENQUEUED"], limit=1)

    def wake(self) -> None:
        """Look for work now, not at the next poll. Other hosts are not woken."""
        if self.consuming:
            DBOS.wake_queue(QUEUE)

    def consume(self, run: Callable[[str], None], *, host: str, at_once: int) -> None:
        """From now on call `run(ticket)` on a thread for each ticket that this host is dealt."""

        # `run` settles every failure that it foresees.
        @DBOS.step(name=STEP, retries_allowed=True, max_attempts=10**6, backoff_rate=1)
        def search(ticket: str) -> None:
            run(ticket)

        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=None)
        def job(ticket: str) -> None:
            search(ticket)

        dbos = DBOS(
            config={
                "name": APPLICATION,
                "application_version": VERSION,
                "executor_id": host,
                "system_database_engine": self._database.engine,
                "serializer": DBOSPortableJSONSerializer(),
                "run_migrations": False,
                "log_level": "WARNING",
            }
        )
        DBOS.logger.addFilter(self._is_worth_logging)
        # `DBOS.register_queue` stores one concurrency for all hosts, whatever their sizes. Only
        # this private call keeps it for each host, which is why DBOS's minor version is pinned.
        dbos._registry._register_internal_queue(
            QUEUE, worker_concurrency=at_once, polling_interval_sec=POLLING_INTERVAL
        )
        # Or a worker that has finished would stand idle until the next poll.
        dbos._active_workflows_set.on_idle = lambda _: self.wake()
        _limit_backoff()
        try:
            with self._database.in_use():
                DBOS.launch()
        except Exception:
            DBOS.destroy(destroy_registry=True)  # so that this can be called again
            raise
        self.consuming = True

    def sweep(self, living_hosts: Callable[[], Collection[str]]) -> None:
        """Delete the tickets that are used up, or were dealt to a host that has gone."""
        dealt = self._tickets(["PENDING"])
        living = living_hosts()  # in this order, since a host beats before it takes a ticket
        spent = [ticket for ticket, host in dealt.items() if host not in living]
        spent += self._tickets(["SUCCESS", "ERROR"], limit=SWEEP_BATCH)
        if spent:
            with self._database.in_use():
                self._client.delete_workflows(spent)

    def _tickets(self, statuses: list[str], limit: int | None = None) -> dict[str, str | None]:
        """Each with the host that it was dealt to."""
        with self._database.in_use():
            workflows = self._client.list_workflows(
                status=statuses, name=WORKFLOW, limit=limit, load_input=False, load_output=False
            )
        return {workflow.workflow_id: workflow.executor_id for workflow in workflows}

    def _is_worth_logging(self, record: logging.LogRecord) -> bool:
        """DBOS warns at every poll of an outage, and takes a ticket's deletion for a fault."""
        if "no longer owned by this execution" in record.getMessage():
            return False
        if record.exc_info and isinstance(record.exc_info[1], error.DBOSNonExistentWorkflowError):
            return False
        in_outage = time.monotonic() < self._database.failed_at + 2 * PATIENCE
        return record.levelno > logging.WARNING or not in_outage


def _limit_backoff() -> None:
    """In an outage DBOS doubles its pauses up to a minute, and it has no setting for that."""

    def sleep(seconds: float) -> None:
        time.sleep(min(seconds, LONGEST_BACKOFF))

    vars(_sys_db)["time"] = SimpleNamespace(**vars(time) | {"sleep": sleep})
