"""What a worker writes while it runs a job."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import sqlalchemy as sa

from app.databases import Now
from app.jobs import shares
from app.jobs.database import Database
from app.jobs.store import Mark
from app.jobs.tables import ENDING, jobs, problems, solutions
from app.pool.tasks import Found
from app.schema.job import Lookups

_JOB = sa.bindparam("job", type_=sa.Text)
_TURN = sa.bindparam("our_turn", type_=sa.Integer)
_IS_OURS = (jobs.c.id == _JOB) & (jobs.c.turn == _TURN) & (jobs.c.status == "running")


def _unless_cancelled(value: object, otherwise: object) -> sa.Case[Any]:
    return sa.case((jobs.c.cancel_requested, otherwise), else_=value)


_HELD = (
    sa.select(jobs.c.id)
    .where(
        jobs.c.status == "running",
        jobs.c.host == sa.bindparam("our_host"),
        jobs.c.ticket == sa.bindparam("our_ticket"),
    )
    .with_for_update()
)
_BEGIN = (
    jobs.update()
    .where(jobs.c.id == _JOB)
    .values(
        status="running",
        host=sa.bindparam("our_host"),
        ticket=sa.bindparam("our_ticket"),
        turn=jobs.c.turn + 1,
        attempts=jobs.c.attempts + 1,
        started_at=sa.func.coalesce(jobs.c.started_at, Now()),
    )
    .returning(jobs)
)
_DOCUMENTS = sa.select(problems.c.json, solutions.c.json).where(
    problems.c.job_id == _JOB, solutions.c.job_id == problems.c.job_id
)
_STILL_WANTED = sa.select(jobs.c.id).where(_IS_OURS, ~jobs.c.cancel_requested)
_WRITE = (
    jobs.update()
    .where(_IS_OURS)
    .values(improvements=jobs.c.improvements + sa.bindparam("better"))
    .returning(jobs.c.revision, jobs.c.status)
)
_SUCCEED = _WRITE.values(
    status=_unless_cancelled("succeeded", "cancelled"),
    progress=_unless_cancelled(1.0, jobs.c.progress),
    **ENDING,
)
_FAIL = _WRITE.values(
    status=_unless_cancelled("failed", "cancelled"),
    error=_unless_cancelled(sa.bindparam("cause", type_=sa.Text), None),
    **ENDING,
)
_HAND_BACK = _WRITE.values(status="queued", host=None)
_STORE_SOLUTION = solutions.update().where(solutions.c.job_id == _JOB)

OnChange = Callable[[str, Mark], None]


@dataclass(frozen=True, slots=True)
class Attempt:
    """One run of a job's search.

    Each beginning is a new turn of the job. A write lands only while the job is running in the
    writer's turn, so a worker that wakes after a takeover can change nothing.
    """

    database: Database
    on_change: OnChange
    job_id: str
    turn: int
    number: int  # from 1; attempts that were handed back do not count
    waited: float | None  # seconds in the queue, if the job has never run before
    problem: bytes
    solution: bytes | None  # the last that was published
    progress: float
    time_spent: float

    @classmethod
    def begin(cls, database: Database, on_change: OnChange, host: str, ticket: str) -> Self | None:
        """At the job that this ticket has begun before, or at the next. None if none waits."""
        holder = {"our_host": host, "our_ticket": ticket}
        with database.transaction() as connection:
            database.line_up(connection)
            job_id = connection.scalar(_HELD, holder) or shares.take_turn(connection)
            if job_id is None:
                return None
            job = connection.execute(_BEGIN, holder | {"job": job_id}).one()
            problem, solution = connection.execute(_DOCUMENTS, {"job": job_id}).one()
        on_change(job_id, Mark(job.revision, job.status))
        return cls(
            database,
            on_change,
            job_id,
            job.turn,
            number=job.attempts,
            waited=job.started_at - job.created_at if job.turn == 1 else None,
            problem=problem,
            solution=solution,
            progress=job.progress,
            time_spent=job.time_spent,
        )

    def is_wanted(self) -> bool:
        """Whether to search on: nobody has cancelled, deleted or taken over the job."""
        with self.database.transaction() as connection:
            return connection.scalar(_STILL_WANTED, self._identity) is not None

    def publish(
        self,
        found: Found | None,
        *,
        progress: float,
        time_spent: float,
        lookups: Lookups | None = None,
    ) -> None:
        news = {"addresses": lookups.model_dump()} if lookups else {}
        self._write(_WRITE, found, progress=progress, time_spent=time_spent, **news)

    def hand_back(self, found: Found | None, *, time_spent: float) -> None:
        """Leave the job to another worker, through no fault of the job's."""
        self._write(_HAND_BACK, found, time_spent=time_spent, attempts=self.number - 1)

    def finish(self, found: Found | None, *, error: str | None = None) -> str | None:
        """The job's final status, or None if it was no longer ours to end."""
        return self._write(_FAIL, found, cause=error) if error else self._write(_SUCCEED, found)

    @property
    def _identity(self) -> dict[str, object]:
        return {"job": self.job_id, "our_turn": self.turn}

    def _write(self, update: sa.Executable, found: Found | None, **values: object) -> str | None:
        values["better"] = int(found is not None and found.is_better)
        with self.database.transaction() as connection:
            job = connection.execute(update, self._identity | values).first()
            if job is None:
                return None
            if found:
                connection.execute(_STORE_SOLUTION, {"job": self.job_id, "json": found.solution})
        self.on_change(self.job_id, Mark(job.revision, job.status))
        return str(job.status)
