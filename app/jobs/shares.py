"""Which job is next: the oldest of the owner that was served longest ago."""

import sqlalchemy as sa

from app.jobs.tables import jobs, owners

_OWNER = sa.bindparam("whose", type_=sa.Text)
_ENROL = owners.insert().from_select(
    [owners.c.id, owners.c.served],
    sa.select(_OWNER, sa.literal(0)).where(~sa.exists().where(owners.c.id == _OWNER)),
)
_OLDEST = (
    sa.select(sa.func.min(jobs.c.number))
    .where(jobs.c.status == "queued", jobs.c.owner == owners.c.id)
    .scalar_subquery()
)
_NEXT_OWNER = (
    sa.select(owners.c.id).where(_OLDEST.is_not(None)).order_by(owners.c.served, _OLDEST).limit(1)
)
_LATEST = sa.select(sa.func.max(owners.alias().c.served)).scalar_subquery()
_SERVE = (
    owners.update()
    .where(owners.c.id == _NEXT_OWNER.correlate(None).scalar_subquery())
    .values(served=_LATEST + 1)
    .returning(owners.c.id)
)
_NEXT_JOB = (
    sa.select(jobs.c.id)
    .where(jobs.c.status == "queued", jobs.c.owner == _OWNER)
    .order_by(jobs.c.number)
    .limit(1)
    .with_for_update()  # or it might be cancelled before it is begun
)


def enrol(connection: sa.Connection, owner: str) -> None:
    """A new owner has never been served, so it comes first."""
    connection.execute(_ENROL, {"whose": owner})


def take_turn(connection: sa.Connection) -> str | None:
    """The id of the job to begin now, if any waits. Callers must be lined up."""
    owner = connection.scalar(_SERVE)
    return None if owner is None else connection.scalar(_NEXT_JOB, {"whose": owner})
