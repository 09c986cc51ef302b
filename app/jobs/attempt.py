"""What a worker writes while it runs a job."""

from dataclasses import dataclass
from typing import Any, Self

import sqlalchemy as sa

from app.jobs.database import Database
from app.jobs.tables import UNFINISHED, Now, jobs, problems, solutions
from app.jobs.tasks import Found


@dataclass(frozen=True, slots=True)
class Attempt:
    """One run of a job's search.

    The queue numbers the turns in which it deals a job out. A write lands only while the job is
    running in the writer's turn, so a worker that wakes after a takeover can change nothing.
    """

    database: Database
    job_id: str
    turn: int
    number: int  # from 1; attempts that were handed back do not count
    waited: float | None  # seconds in the queue, if the job has never run before
    problem: bytes
    solution: bytes | None  # the last that was published
    progress: float
    time_spent: float

    @classmethod
    def begin(cls, database: Database, job_id: str, turn: int) -> Self | None:
        """None if the job has ended, was deleted, or has been dealt again."""
        with database.transaction() as connection:
            job = connection.execute(
                jobs.update()
                .where(jobs.c.id == job_id, jobs.c.status.in_(UNFINISHED), jobs.c.turn <= turn)
                .values(
                    status="running",
                    turn=turn,
                    attempts=jobs.c.attempts + 1,
                    started_at=sa.func.coalesce(jobs.c.started_at, Now()),
                )
                .returning(jobs)
            ).first()
            if job is None:
                return None
            problem, solution = connection.execute(
                sa.select(problems.c.json, solutions.c.json).where(
                    problems.c.job_id == job_id, solutions.c.job_id == problems.c.job_id
                )
            ).one()
        is_first = job.attempts == 1 and job.time_spent == 0
        waited = job.started_at - job.created_at if is_first else None
        return cls(
            database,
            job_id,
            turn,
            job.attempts,
            waited,
            problem,
            solution,
            job.progress,
            job.time_spent,
        )

    def is_wanted(self) -> bool:
        """Whether to search on: nobody has cancelled, deleted or taken over the job."""
        query = sa.select(jobs.c.id).where(self._is_ours, ~jobs.c.cancel_requested)
        with self.database.transaction() as connection:
            return connection.scalar(query) is not None

    def publish(self, found: Found | None, *, progress: float, time_spent: float) -> None:
        self._write(found, progress=progress, time_spent=time_spent)

    def hand_back(self, found: Found | None, *, time_spent: float) -> None:
        """Leave the job to another worker, through no fault of the job's."""
        self._write(found, time_spent=time_spent, attempts=self.number - 1)

    def finish(self, found: Found | None, *, error: str | None = None) -> str | None:
        """The job's final status, or None if it was no longer ours to end."""

        def unless_cancelled(value: object, otherwise: object) -> sa.Case[Any]:
            return sa.case((jobs.c.cancel_requested, otherwise), else_=value)

        return self._write(
            found,
            status=unless_cancelled("failed" if error else "succeeded", "cancelled"),
            progress=jobs.c.progress if error else unless_cancelled(1.0, jobs.c.progress),
            error=error and unless_cancelled(error, None),
            finished_at=Now(),
        )

    @property
    def _is_ours(self) -> sa.ColumnElement[bool]:
        return (
            (jobs.c.id == self.job_id) & (jobs.c.turn == self.turn) & (jobs.c.status == "running")
        )

    def _write(self, found: Found | None, **values: object) -> str | None:
        if found and found.is_better:
            values["improvements"] = jobs.c.improvements + 1
        with self.database.transaction() as connection:
            status: str | None = connection.scalar(
                jobs.update().where(self._is_ours).values(values).returning(jobs.c.status)
            )
            if status and found:
                connection.execute(
                    solutions.update()
                    .where(solutions.c.job_id == self.job_id)
                    .values(json=found.solution)
                )
        return status
