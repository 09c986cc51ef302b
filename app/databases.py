"""What the jobs and the cache of addresses both need of a database."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.functions import FunctionElement

PATIENCE = 5  # seconds to wait for a connection or a lock
SCHEMA = "tourwright"  # for a PostgreSQL user who may not create tables in its default schema


class Now(FunctionElement[float]):
    """Epoch seconds by the database's clock, the only one that all hosts share."""

    type = sa.Double()
    inherit_cache = True


@compiles(Now, "sqlite")
def _sqlite_now(*_: Any, **__: Any) -> str:
    return "((julianday('now') - julianday('1970-01-01')) * 86400)"


@compiles(Now, "postgresql")
def _postgresql_now(*_: Any, **__: Any) -> str:
    return "date_part('epoch', clock_timestamp())"


def cause_of(error: Exception) -> str:
    """In the driver's words, without the statement."""
    return str(getattr(error, "orig", error)).partition("\n")[0]


def postgresql_engine(url: sa.URL, connections: int) -> sa.Engine:
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"),
        pool_size=connections,
        max_overflow=0,
        pool_timeout=PATIENCE,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args={"connect_timeout": PATIENCE, "tcp_user_timeout": 2000 * PATIENCE},
    )
    sa.event.listen(engine, "connect", _configure)
    return engine


def _configure(connection: sa.engine.interfaces.DBAPIConnection, _: object) -> None:
    cursor = connection.cursor()
    # A host that freezes in a transaction must not keep its locks from the others.
    cursor.execute(f"SET idle_in_transaction_session_timeout = '{2 * PATIENCE}s'")
    # A schema that does not exist is passed over.
    path = f"concat_ws(',', '{SCHEMA}', nullif(current_setting('search_path'), ''))"
    cursor.execute(f"SELECT set_config('search_path', {path}, false)")
    connection.commit()
