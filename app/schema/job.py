"""A background search, as clients see it."""

from datetime import datetime
from typing import ClassVar, Literal

from pydantic import Field

from app.schema.problem import Problem
from app.schema.solution import Output, Solution
from app.schema.values import Omitted

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class JobProblem(Problem):
    """A problem as `/v1/jobs` reads it."""

    takes_webhook: ClassVar[bool] = True


class Delivery(Output):
    """How far a job's webhook has come."""

    status: Literal["pending", "delivered", "failed"]
    attempts: int
    error: str | None
    """Why the last attempt failed."""


class Lookups(Output):
    """How far the search for a problem's distinct addresses has come."""

    done: int
    total: int
    error: str | None = None
    """Why the geocoder does not answer, while it is waited for."""


class JobSummary(Output):
    """A job without its solution."""

    id: str
    name: str | None
    """The problem's."""
    status: JobStatus
    """A job whose best tours have violations has still `succeeded`."""
    progress: float = Field(ge=0, le=1)
    """Of the search, which begins once all `addresses` are done."""
    addresses: Omitted[Lookups] = None
    """Absent unless the job has begun, and has addresses to look up."""
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    error: str | None
    """Why the job `failed`."""
    webhook: Delivery | None


class Job(JobSummary):
    solution: Solution | None
    """The best so far."""


class JobEnded(Output):
    """The body of a webhook's call."""

    type: Literal["job.succeeded", "job.failed", "job.cancelled"]
    timestamp: datetime
    """Of the job's end."""
    data: JobSummary


class JobPage(Output):
    jobs: list[JobSummary]
    """Newest first."""
    next: str | None
    """The `cursor` for the next page, if there is one."""
