"""Frees the work of hosts that have gone, and sees that every waiting job will be dealt."""

import logging
from collections.abc import Callable

import sqlalchemy as sa

from app.databases import Now
from app.jobs.database import Database
from app.jobs.queue import Queue
from app.jobs.tables import OWES_CALL, hosts, jobs

TICKETS_AT_ONCE = 200

log = logging.getLogger(__name__)

_IS_ORPHAN = jobs.c.host.is_distinct_from(sa.bindparam("us", type_=sa.Text)) & ~sa.exists().where(
    hosts.c.id == jobs.c.host, hosts.c.alive_until >= Now()
)
_REQUEUE = (
    jobs.update()
    .where(jobs.c.status == "running", _IS_ORPHAN)
    .values(status="queued", host=None)
    .returning(jobs.c.id)
)
_RECALL = (
    jobs.update()
    .where(OWES_CALL, jobs.c.webhook_due_at > Now(), jobs.c.host.is_not(None), _IS_ORPHAN)
    .values(webhook_due_at=Now(), host=None)
)
_COUNT_QUEUED = sa.select(sa.func.count()).where(jobs.c.status == "queued")


def free_orphans(database: Database, this_host: str, trusts_silence: Callable[[], bool]) -> None:
    """Their jobs go back to their old places, and the calls that they were making fall due."""
    with database.transaction() as connection:
        job_ids = connection.scalars(_REQUEUE, {"us": this_host}).all()
        connection.execute(_RECALL, {"us": this_host})
        if not trusts_silence():  # an outage began while the statements were on their way
            connection.rollback()
            return
    for job_id in job_ids:
        log.warning("Job queued again: its host has gone", extra={"job_id": job_id})


def replace_tickets(database: Database, queue: Queue) -> None:
    """A job that is queued again has used its ticket up, and a host may die holding one."""
    if queue.is_empty():
        with database.transaction() as connection:
            for _ in range(min(TICKETS_AT_ONCE, connection.scalars(_COUNT_QUEUED).one())):
                queue.add_ticket(connection)
    queue.wake()  # in any case: after conflicts, DBOS polls as seldom as every two minutes
