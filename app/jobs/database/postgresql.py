"""A PostgreSQL database, which many hosts share. Its server looks after the disk."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from app.jobs.database.errors import PATIENCE, DatabaseUnusableError
from app.jobs.tables import header

SCHEMA = "tourwright"  # for a user who may not create tables in its default schema
LOCK = 0x746F7572  # any number that no other user of the database locks
INSUFFICIENT_PRIVILEGE = "42501"


class Postgresql:
    def __init__(self, url: sa.URL, connections: int) -> None:
        self.engine = sa.create_engine(
            url.set(drivername="postgresql+psycopg"),
            pool_size=connections,
            max_overflow=0,
            pool_timeout=PATIENCE,
            pool_pre_ping=True,
            hide_parameters=True,
            connect_args={"connect_timeout": PATIENCE, "tcp_user_timeout": 2000 * PATIENCE},
        )
        sa.event.listen(self.engine, "connect", _configure)

    @contextmanager
    def opening(self) -> Iterator[sa.Connection]:
        with self.engine.begin() as connection:
            self.line_up(connection)  # hosts may start together
            try:
                _make_room_for_tables(connection)
                yield connection
            except sa.exc.DBAPIError as error:
                if getattr(error.orig, "sqlstate", None) != INSUFFICIENT_PRIVILEGE:
                    raise
                cause = str(error.orig).partition("\n")[0]
                raise DatabaseUnusableError(
                    f"PostgreSQL says: {cause}. The user must own Tourwright's tables, and needs "
                    "GRANT CREATE ON DATABASE to make them."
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


def _configure(connection: sa.engine.interfaces.DBAPIConnection, _: object) -> None:
    cursor = connection.cursor()
    # A host that freezes in a transaction must not keep its locks from the others.
    cursor.execute(f"SET idle_in_transaction_session_timeout = '{2 * PATIENCE}s'")
    # A schema that does not exist is passed over.
    path = f"concat_ws(',', '{SCHEMA}', nullif(current_setting('search_path'), ''))"
    cursor.execute(f"SELECT set_config('search_path', {path}, false)")
    connection.commit()


def _make_room_for_tables(connection: sa.Connection) -> None:
    """Since version 15, not every user may create tables in `public`."""
    may_create = sa.func.has_schema_privilege(sa.func.current_schema(), "CREATE")
    if not (
        sa.inspect(connection).has_table(header.name) or connection.scalar(may_create.select())
    ):
        connection.execute(sa.schema.CreateSchema(SCHEMA))
