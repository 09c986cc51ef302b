"""A background search, as clients see it."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from app.schema.solution import Output, Solution

JobStatus = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class JobSummary(Output):
    """A job without its solution."""

    id: str
    status: JobStatus
    """A job whose best tours have violations has still `succeeded`."""
    progress: float = Field(ge=0, le=1)
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    error: str | None
    """Why the job `failed`."""


class Job(JobSummary):
    solution: Solution | None
    """The best so far."""


class JobPage(Output):
    jobs: list[JobSummary]
    """Newest first."""
    next: str | None
    """The `cursor` for the next page, if there is one."""
