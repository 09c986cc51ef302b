"""Brings a database of any earlier format, or an empty one, to today's."""

import sqlalchemy as sa

from app.jobs.database.errors import DatabaseUnusableError
from app.jobs.tables import FORMAT, header, jobs, metadata, owners


def bring_up_to_date(connection: sa.Connection) -> None:
    """In the caller's transaction, so that a conversion is made whole or not at all."""
    header.create(connection, checkfirst=True)
    stored = connection.scalar(sa.select(header.c.format))
    if stored is not None and stored > FORMAT:
        raise DatabaseUnusableError(
            f"The database is in format {stored}, from a newer Tourwright. "
            f"This version reads formats up to {FORMAT}."
        )
    metadata.create_all(connection)
    if stored is None:
        connection.execute(header.insert().values(format=FORMAT, last_job_number=0))
    elif stored < FORMAT:
        _add_columns(connection)
        if stored == 1:
            _convert_from_1(connection)
        connection.execute(header.update().values(format=FORMAT))


def _add_columns(connection: sa.Connection) -> None:
    present = {column["name"] for column in sa.inspect(connection).get_columns(jobs.name)}
    for column in jobs.columns:
        if column.name not in present:
            definition = sa.schema.CreateColumn(column).compile(connection)
            connection.exec_driver_sql(f"ALTER TABLE {jobs.name} ADD COLUMN {definition}")


def _convert_from_1(connection: sa.Connection) -> None:
    """Its workflows serve as tickets. Its running jobs name no host, so they are queued again."""
    connection.exec_driver_sql("DROP INDEX tourwright_jobs_by_status")
    for index in jobs.indexes:
        index.create(connection, checkfirst=True)
    last_served = sa.func.max(sa.case((jobs.c.started_at.is_(None), 0), else_=jobs.c.number))
    by_owner = sa.select(jobs.c.owner, last_served).group_by(jobs.c.owner)
    connection.execute(owners.insert().from_select([owners.c.id, owners.c.served], by_owner))
