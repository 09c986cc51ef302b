"""A PostgreSQL database, which many hosts share. Its server looks after the disk."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from app.databases import SCHEMA, cause_of, postgresql_engine
from app.geocoding.tables import metadata as addresses
from app.jobs.database.errors import DatabaseUnusableError
from app.jobs.tables import header

LOCK = 0x746F7572  # any number that no other user of the database locks
INSUFFICIENT_PRIVILEGE = "42501"


class Postgresql:
    def __init__(self, url: sa.URL, connections: int) -> None:
        self.engine = postgresql_engine(url, connections)

    @contextmanager
    def opening(self) -> Iterator[sa.Connection]:
        with self.engine.begin() as connection:
            self.line_up(connection)  # hosts may start together
            try:
                _make_room_for_tables(connection)
                yield connection
                addresses.create_all(connection)  # beside SQLite, they have a file of their own
            except sa.exc.DBAPIError as error:
                if getattr(error.orig, "sqlstate", None) != INSUFFICIENT_PRIVILEGE:
                    raise
                raise DatabaseUnusableError(
                    f"PostgreSQL says: {cause_of(error)}. The user must own Tourwright's tables, "
                    "and needs GRANT CREATE ON DATABASE to make them."
                ) from None

    def line_up(self, connection: sa.Connection) -> None:
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({LOCK})")

    def require_room(self, size: int) -> None:
        pass

    def erase(self, delete: Callable[[sa.Connection], int]) -> int:
        with self.engine.begin() as connection:
            return delete(connection)

    def tidy(self) -> None:
        pass

    def close(self) -> None:
        pass


def _make_room_for_tables(connection: sa.Connection) -> None:
    """Since version 15, not every user may create tables in `public`."""
    may_create = sa.func.has_schema_privilege(sa.func.current_schema(), "CREATE")
    if not (
        sa.inspect(connection).has_table(header.name) or connection.scalar(may_create.select())
    ):
        connection.execute(sa.schema.CreateSchema(SCHEMA))
