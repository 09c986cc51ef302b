"""The durable queue. No other module knows how DBOS is driven.

A job is one workflow with one step, and has the job's id. The workflow carries nothing else: DBOS
decides who runs a job, and our own tables hold what is known of it.

The names below are stored with each waiting job, so they can never change.
"""

import logging
import time
from collections.abc import Callable, Collection

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer, error

from app.jobs.database import PATIENCE, Database

APPLICATION = "tourwright"
VERSION = "1"  # by default a hash of the source, so that an upgrade would strand waiting jobs
QUEUE = "jobs"
WORKFLOW = "job"
STEP = "search"

POLLING_INTERVAL = 0.05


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

    def add(self, connection: sa.Connection, job_id: str) -> None:
        """Queue a job if, and only if, the caller's transaction commits."""
        self._client.enqueue_in_transaction(
            connection,
            {
                "workflow_name": WORKFLOW,
                "queue_name": QUEUE,
                "workflow_id": job_id,
                "app_version": VERSION,
            },
            job_id,
        )

    def forget(self, job_ids: list[str]) -> None:
        with self._database.in_use():
            self._client.delete_workflows(job_ids)

    def wake(self) -> None:
        """Look for work now, not at the next poll. Other hosts are not woken."""
        if self.consuming:
            DBOS.wake_queue(QUEUE)

    def consume(self, run: Callable[[str, int], None], *, host: str, at_once: int) -> None:
        """From now on call `run(job_id, turn)` on a thread for each job that this host is dealt.

        A job is dealt again, with a higher turn, if its host goes before `run` has returned.
        """

        # `run` settles its own failures. Retries are for the look-up, which an outage may hit.
        @DBOS.step(name=STEP, retries_allowed=True, max_attempts=10**6, backoff_rate=1)
        def search(job_id: str) -> None:
            dealt = DBOS.get_workflow_status(job_id)
            if dealt and dealt.executor_id == host:
                run(job_id, dealt.recovery_attempts or 0)

        # DBOS would count a clean restart as a failed attempt, so `run` does the counting.
        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=None)
        def job(job_id: str) -> None:
            search(job_id)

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
        try:
            with self._database.in_use():
                DBOS.launch()
        except Exception:
            DBOS.destroy(destroy_registry=True)  # so that this can be called again
            raise
        self.consuming = True

    def busy_hosts(self) -> set[str]:
        """Those that have been dealt a job and have not finished it."""
        with self._database.in_use():
            pending = self._client.list_workflows(
                status="PENDING", load_input=False, load_output=False
            )
        return {workflow.executor_id for workflow in pending if workflow.executor_id}

    def take_back(self, hosts: Collection[str]) -> list[str]:
        """Return these hosts' jobs to their old places in the queue."""
        with self._database.in_use():
            return [handle.workflow_id for handle in DBOS.recover_workflows(list(hosts))]

    def _is_worth_logging(self, record: logging.LogRecord) -> bool:
        """DBOS warns at every poll of an outage, and takes a deletion or takeover for a fault."""
        if "no longer owned by this execution" in record.getMessage():
            return False
        if record.exc_info and isinstance(record.exc_info[1], error.DBOSNonExistentWorkflowError):
            return False
        in_outage = time.monotonic() < self._database.failed_at + 2 * PATIENCE
        return record.levelno > logging.WARNING or not in_outage
