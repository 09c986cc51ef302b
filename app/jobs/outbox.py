"""The webhooks that are owed. One falls due in the statement that ends its job."""

import logging
import random
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from app.databases import Now
from app.jobs import metrics
from app.jobs.database import Database
from app.jobs.store import summary_of
from app.jobs.tables import OWES_CALL, jobs
from app.schema.job import Delivery, JobEnded
from app.webhooks.receivers import origin_of
from app.webhooks.sender import TIMEOUT, Failure, Message

# Calls under way on one host. A receiver that hangs fills only its own share.
CALLS_PER_URL = 64
CALLS_PER_ORIGIN = 512
BATCH = 50

FIRST_PAUSE = 1.0
LONGEST_PAUSE = 4 * 3600.0
PERSISTENCE = 24 * 3600.0  # seconds from a job's end, after which a failure is the last
LEASE = 2 * TIMEOUT  # a call whose outcome is unknown by then is made again

log = logging.getLogger(__name__)

_IS_DUE = OWES_CALL & (jobs.c.webhook_due_at <= Now())
_DUE = (
    sa.select(jobs.c.id, jobs.c.webhook_url).where(_IS_DUE).order_by(jobs.c.webhook_due_at)
).limit(BATCH)
_TAKE = (
    jobs.update()
    .where(jobs.c.id.in_(sa.bindparam("job_ids", expanding=True)), _IS_DUE)
    .values(
        host=sa.bindparam("caller"),
        webhook_attempts=jobs.c.webhook_attempts + 1,
        webhook_due_at=Now() + LEASE,
    )
    .returning(jobs, (Now() - jobs.c.finished_at).label("age"))
)
_OWED = jobs.update().where(jobs.c.id == sa.bindparam("job"), jobs.c.webhook_status == "pending")
_DELIVERED = _OWED.values(
    host=None, webhook_status="delivered", webhook_error=None, webhook_due_at=None
)
_FAILED = _OWED.where(jobs.c.webhook_attempts == sa.bindparam("attempt")).values(
    host=None, webhook_error=sa.bindparam("cause")
)
_POSTPONED = _FAILED.values(webhook_due_at=Now() + sa.bindparam("pause", type_=sa.Double))
_GIVEN_UP = _FAILED.values(webhook_status="failed", webhook_due_at=None)


@dataclass(frozen=True, slots=True)
class Call:
    job_id: str
    attempt: int  # from 1
    age: float  # seconds since the job's end
    message: Message


class Outbox:
    def __init__(self, database: Database, host: str) -> None:
        self._database = database
        self._host = host

    def take_due(self, under_way: Collection[Call]) -> list[Call]:
        """The next calls for this host to make. No other host makes them meanwhile."""
        urls = Counter(call.message.url for call in under_way)
        origins = Counter(map(origin_of, urls.elements()))
        query = _DUE.where(
            *(jobs.c.webhook_url != url for url in urls if urls[url] >= CALLS_PER_URL),
            *(
                ~jobs.c.webhook_url.startswith(origin, autoescape=True)
                for origin in origins
                if origins[origin] >= CALLS_PER_ORIGIN
            ),
        )
        with self._database.transaction() as connection:
            job_ids = []
            for job_id, url in connection.execute(query.with_for_update(skip_locked=True)).all():
                if urls[url] < CALLS_PER_URL and origins[origin_of(url)] < CALLS_PER_ORIGIN:
                    urls[url] += 1
                    origins[origin_of(url)] += 1
                    job_ids.append(job_id)
            if not job_ids:
                return []
            rows = connection.execute(_TAKE, {"job_ids": job_ids, "caller": self._host}).all()
        return [Call(row.id, row.webhook_attempts, row.age, _message(row)) for row in rows]

    def record(self, outcomes: Sequence[tuple[Call, Failure | None]]) -> None:
        with self._database.transaction() as connection:
            for call, failure in outcomes:
                connection.execute(*_record(call, failure))
        for call, failure in outcomes:
            about = {"job_id": call.job_id, "attempt": call.attempt}
            metrics.WEBHOOK_CALLS.labels("failed" if failure else "delivered").inc()
            if failure:
                log.warning("Webhook not delivered", extra=about | {"cause": failure.cause})
            else:
                log.info("Webhook delivered", extra=about)


def _message(row: sa.Row[Any]) -> Message:
    """Of the job as it was at its end, so that every attempt has the same body."""
    job = summary_of(row)
    job.webhook = Delivery(status="pending", attempts=0, error=None)
    event = JobEnded.model_validate(
        {"type": f"job.{job.status}", "timestamp": job.finished_at, "data": job}
    )
    return Message(f"msg_{job.id}", row.webhook_url, event.model_dump_json().encode())


def _record(call: Call, failure: Failure | None) -> tuple[sa.Executable, dict[str, object]]:
    if failure is None:
        return _DELIVERED, {"job": call.job_id}
    values = {"job": call.job_id, "attempt": call.attempt, "cause": failure.cause}
    if failure.is_final or call.age >= PERSISTENCE:
        return _GIVEN_UP, values
    # The spread keeps the calls that one outage failed from all coming back at once.
    pause = FIRST_PAUSE * 2 ** min(call.attempt - 1, 30) * random.uniform(1, 1.25)
    pause = min(max(pause, failure.retry_after), LONGEST_PAUSE, PERSISTENCE - call.age)
    return _POSTPONED, values | {"pause": pause}
