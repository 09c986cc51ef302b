"""What clients can do with stored jobs. A job is visible only to its owner."""

import logging
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from app.databases import Now
from app.jobs import metrics, shares
from app.jobs.database import Database
from app.jobs.queue import Queue
from app.jobs.tables import ENDING, OWES_CALL, UNFINISHED, header, jobs, problems, solutions
from app.schema.job import JobStatus, JobSummary

PURGE_BATCH = 100
EVERY_IMPROVEMENT = 2**31 - 1  # known to a caller that wants no solution but the final one

log = logging.getLogger(__name__)


def _is(owner: object, job_id: object) -> sa.ColumnElement[bool]:
    return (jobs.c.id == job_id) & (jobs.c.owner == owner)


# What runs for every job is built once: building a statement costs more than running it.
_IS_OWNED = _is(sa.bindparam("whose"), sa.bindparam("job"))
_IS_NEWS = (jobs.c.improvements > sa.bindparam("known")) | jobs.c.finished_at.is_not(None)
_JOB = (
    sa.select(jobs, sa.case((_IS_NEWS, solutions.c.json)).label("solution"))
    .join(solutions)
    .where(_IS_OWNED)
)
_REPEAT = (
    sa.select(jobs, solutions.c.json.label("solution"))
    .join(solutions)
    .where(jobs.c.owner == sa.bindparam("whose"), jobs.c.idempotency_key == sa.bindparam("key"))
)
_MARKS = sa.select(jobs.c.id, jobs.c.revision, jobs.c.status).where(
    jobs.c.id.in_(sa.bindparam("job_ids", expanding=True))
)
_NEXT_NUMBER = (
    header.update()
    .values(last_job_number=header.c.last_job_number + 1)
    .returning(header.c.last_job_number)
)
_COUNT_QUEUED = sa.select(sa.func.count()).where(jobs.c.status == "queued")
_COUNT_OWN_QUEUED = _COUNT_QUEUED.where(jobs.c.owner == sa.bindparam("whose"))
_NEW_JOB = jobs.insert().values(created_at=Now()).returning(jobs)


class UnknownJobError(Exception):
    """There is no such job, or it is another's."""


class QueueFullError(Exception):
    pass


class KeyReusedError(Exception):
    """An idempotency key came again with another problem."""


@dataclass(frozen=True, slots=True)
class Idempotency:
    key: str
    fingerprint: str


@dataclass(frozen=True, slots=True)
class NewJob:
    id: str
    owner: str
    problem: bytes
    name: str | None = None
    webhook_url: str | None = None
    idempotency: Idempotency | None = None


@dataclass(frozen=True, slots=True)
class Mark:
    """Enough of a job to tell whether it is worth reading again."""

    revision: int  # grows whenever the job changes
    status: JobStatus

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED


@dataclass(frozen=True, slots=True, eq=False, weakref_slot=True)
class StoredJob:
    summary: JobSummary
    number: int
    revision: int
    improvements: int
    solution: bytes | None  # JSON; None if there is none yet, or it was not asked for

    @property
    def finished(self) -> bool:
        return self.summary.status not in UNFINISHED

    def to_json(self) -> bytes:
        """A `Job`. Its solution, which may be large, is spliced in without being parsed."""
        summary = self.summary.model_dump_json().encode()
        return b'%b,"solution":%b}' % (summary.removesuffix(b"}"), self.solution or b"null")


class JobStore:
    def __init__(
        self, database: Database, queue: Queue, *, max_queued: int, max_queued_per_owner: int | None
    ) -> None:
        self._database = database
        self._queue = queue
        self._max_queued = max_queued
        self._max_queued_per_owner = max_queued_per_owner

    def submit(self, job: NewJob) -> StoredJob:
        with self._database.transaction() as connection:
            # This row's lock lines submissions up, which makes the checks below exact.
            number = connection.scalar(_NEXT_NUMBER)
            if job.idempotency and (first := _find_repeat(connection, job.owner, job.idempotency)):
                return first
            self._require_place(connection, job.owner)
            self._database.require_room(len(job.problem))
            shares.enrol(connection, job.owner)
            row = connection.execute(_NEW_JOB, _columns_of(job) | {"number": number}).one()
            connection.execute(problems.insert(), {"job_id": job.id, "json": job.problem})
            connection.execute(solutions.insert(), {"job_id": job.id})
            self._queue.add_ticket(connection)
        self._queue.wake()
        log.info("Job accepted", extra={"job_id": job.id, "bytes": len(job.problem)})
        return _stored_job(row)

    def get(self, owner: str, job_id: str, known_improvements: int = 0) -> StoredJob:
        """The solution of an unfinished job is left out if the caller has it already."""
        return _stored_job(self._one(_JOB, whose=owner, job=job_id, known=known_improvements))

    def made_with(self, owner: str, idempotency_key: str) -> StoredJob | None:
        with self._database.transaction() as connection:
            row = connection.execute(_REPEAT, {"whose": owner, "key": idempotency_key}).first()
        return None if row is None else _stored_job(row)

    def problem(self, owner: str, job_id: str) -> bytes:
        query = sa.select(problems.c.json).join(jobs).where(_IS_OWNED)
        return bytes(self._one(query, whose=owner, job=job_id).json)

    def newest(
        self, owner: str, *, status: JobStatus | None, before: int | None, limit: int
    ) -> list[StoredJob]:
        query = sa.select(jobs).where(jobs.c.owner == owner)
        if status is not None:
            query = query.where(jobs.c.status == status)
        if before is not None:
            query = query.where(jobs.c.number < before)
        with self._database.transaction() as connection:
            rows = connection.execute(query.order_by(jobs.c.number.desc()).limit(limit))
            return [_stored_job(row) for row in rows]

    def cancel(self, owner: str, job_id: str, *, force: bool = False) -> None:
        """End a queued job, and ask a running one's worker to. With `force`, end that too."""
        update = jobs.update().where(_is(owner, job_id))
        with self._database.transaction() as connection:
            ended = connection.execute(
                update.where(jobs.c.status.in_(UNFINISHED if force else ["queued"])).values(
                    status="cancelled", **ENDING
                )
            ).rowcount
            connection.execute(
                update.where(jobs.c.status == "running").values(cancel_requested=True)
            )
        if ended:
            metrics.JOB_OUTCOMES.labels("cancelled").inc()
            log.info("Job ended", extra={"job_id": job_id, "status": "cancelled"})

    def delete(self, owner: str, job_id: str) -> None:
        if not self._database.erase(jobs.delete().where(_is(owner, job_id))):
            raise UnknownJobError
        log.info("Job deleted", extra={"job_id": job_id})

    def purge(self, *, older_than: float) -> bool:
        """Erase some jobs that ended more than so many seconds ago. Whether more may be left."""
        with self._database.transaction() as connection:
            cutoff = connection.scalars(sa.select(Now())).one() - older_than
            is_old = (jobs.c.finished_at < cutoff) & ~OWES_CALL
            job_ids = connection.scalars(
                sa.select(jobs.c.id).where(is_old).limit(PURGE_BATCH)
            ).all()
        if job_ids:
            count = self._database.erase(jobs.delete().where(jobs.c.id.in_(job_ids)))
            log.info("Old jobs purged", extra={"count": count})
        return len(job_ids) == PURGE_BATCH

    def marks(self, job_ids: Collection[str]) -> dict[str, Mark]:
        """Of those of these jobs that exist."""
        with self._database.transaction() as connection:
            rows = connection.execute(_MARKS, {"job_ids": job_ids})
            return {row.id: Mark(row.revision, row.status) for row in rows}

    def count_by_status(self) -> dict[str, int]:
        query = sa.select(jobs.c.status, sa.func.count()).group_by(jobs.c.status)
        with self._database.transaction() as connection:
            return {row[0]: row[1] for row in connection.execute(query)}

    def _one(self, query: sa.Executable, **values: object) -> sa.Row[Any]:
        with self._database.transaction() as connection:
            row = connection.execute(query, values).first()
        if row is None:
            raise UnknownJobError
        return row

    def _require_place(self, connection: sa.Connection, owner: str) -> None:
        if self._max_queued_per_owner:
            own = connection.scalars(_COUNT_OWN_QUEUED, {"whose": owner}).one()
            if own >= self._max_queued_per_owner:
                raise QueueFullError(
                    f"This API key's share of the queue is full: {own} of its jobs are waiting "
                    "(TOURWRIGHT_MAX_QUEUED_JOBS_PER_KEY)."
                )
        queued = connection.scalars(_COUNT_QUEUED).one()
        if queued >= self._max_queued:
            raise QueueFullError(f"The queue is full: {queued} jobs are waiting.")


def _columns_of(job: NewJob) -> dict[str, object]:
    return {
        "id": job.id,
        "owner": job.owner,
        "name": job.name,
        "idempotency_key": job.idempotency and job.idempotency.key,
        "fingerprint": job.idempotency and job.idempotency.fingerprint,
        "webhook_url": job.webhook_url,
        "webhook_status": job.webhook_url and "pending",
        "webhook_attempts": job.webhook_url and 0,
    }


def _find_repeat(
    connection: sa.Connection, owner: str, idempotency: Idempotency
) -> StoredJob | None:
    row = connection.execute(_REPEAT, {"whose": owner, "key": idempotency.key}).first()
    if row is None:
        return None
    if row.fingerprint != idempotency.fingerprint:
        raise KeyReusedError(f"This Idempotency-Key made job {row.id}, which has another problem.")
    return _stored_job(row)


def summary_of(row: sa.Row[Any]) -> JobSummary:
    webhook = row.webhook_url and {
        "status": row.webhook_status,
        "attempts": row.webhook_attempts,
        "error": row.webhook_error,
    }
    return JobSummary.model_validate(row._asdict() | {"webhook": webhook})


def _stored_job(row: sa.Row[Any]) -> StoredJob:
    solution = getattr(row, "solution", None)
    return StoredJob(summary_of(row), row.number, row.revision, row.improvements, solution)
