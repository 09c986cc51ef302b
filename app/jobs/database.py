"""The connection to SQLite or PostgreSQL, and the one place where their failures are translated."""

import asyncio
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import ParamSpec, TypeVar

import sqlalchemy as sa
from dbos import DBOS
from filelock import FileLock, Timeout

from app.jobs import tables

P = ParamSpec("P")
T = TypeVar("T")

API_CONNECTIONS = 10
PATIENCE = 5  # seconds to wait for a connection or a lock
MIGRATION_LOCK = 0x746F7572  # any number that no other user of the database locks


class DatabaseUnavailableError(Exception):
    """The database is unreachable, or cannot write. This may pass."""


class DatabaseUnusableError(Exception):
    """This process must not use the database. Waiting will not help."""


class Database:
    def __init__(self, url: str, *, workers: int) -> None:
        self._url = sa.make_url(url)
        self.embedded = self._url.get_backend_name() == "sqlite"
        self.is_open = False
        self.failed_at = float("-inf")  # by time.monotonic()
        connections = API_CONNECTIONS + workers
        if self.embedded:
            self._file_lock = _claim_file(Path(self._url.database or ""))
            self.engine = _sqlite_engine(self._url, connections)
        else:
            self.engine = _postgresql_engine(self._url, connections)

    def open(self) -> None:
        """Create whatever tables are missing."""
        with self._noting_failure():
            with self.engine.begin() as connection:
                if not self.embedded:  # hosts may start together
                    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(MIGRATION_LOCK)))
                _check_format(connection)
                tables.metadata.create_all(connection)
                if self.embedded:  # we hold the file, so whoever is listed has gone
                    connection.execute(tables.hosts.delete())
            DBOS.migrate(self._url.render_as_string(hide_password=False))
        self.is_open = True

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.in_use(), self.engine.begin() as connection:
            yield connection

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Surrounds every use of `engine`."""
        if not self.is_open:
            raise DatabaseUnavailableError("it has not been reached yet")
        with self._noting_failure():
            yield

    def scrub(self) -> None:
        """Leave no copy of deleted rows in SQLite's write-ahead log."""
        if self.embedded:
            with self.transaction() as connection:
                # SQLite does not wait for a checkpoint that another connection is making.
                deadline = time.monotonic() + PATIENCE
                while connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar():
                    if time.monotonic() > deadline:
                        return  # an outside reader holds the log; the next scrub clears it
                    time.sleep(0.01)

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except (sa.exc.DBAPIError, sa.exc.TimeoutError) as error:
            self.failed_at = time.monotonic()
            cause = str(getattr(error, "orig", error)).partition("\n")[0]
            raise DatabaseUnavailableError(cause) from error


async def ask(query: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Use the database from the event loop, which must not wait on one that hangs."""
    try:
        return await asyncio.wait_for(asyncio.to_thread(query, *args, **kwargs), 3 * PATIENCE)
    except TimeoutError:
        raise DatabaseUnavailableError("it does not answer") from None


def _check_format(connection: sa.Connection) -> None:
    tables.header.create(connection, checkfirst=True)
    stored = connection.scalar(sa.select(tables.header.c.format))
    if stored is None:
        connection.execute(tables.header.insert().values(format=tables.FORMAT, last_job_number=0))
    elif stored > tables.FORMAT:
        raise DatabaseUnusableError(
            f"The database is in format {stored}, from a newer Tourwright. "
            f"This version reads formats up to {tables.FORMAT}."
        )


def _claim_file(path: Path) -> FileLock:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
        lock = FileLock(f"{path.resolve()}.lock", thread_local=False)
        lock.acquire(timeout=1)  # a process that was just killed may still be letting go
    except Timeout:
        raise DatabaseUnusableError(
            f"Another Tourwright process is using {path}. Set TOURWRIGHT_DATABASE_URL to another "
            "file, or to a PostgreSQL database, which processes can share."
        ) from None
    except OSError as error:
        raise DatabaseUnusableError(
            f"Cannot write {path}: {error.strerror}. Set TOURWRIGHT_DATABASE_URL to another file."
        ) from None
    return lock


def _sqlite_engine(url: sa.URL, connections: int) -> sa.Engine:
    engine = sa.create_engine(
        url,
        pool_size=connections,
        pool_timeout=PATIENCE,
        hide_parameters=True,
        connect_args={"timeout": PATIENCE, "isolation_level": "IMMEDIATE"},
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.executescript(
            """
            PRAGMA journal_mode = WAL;
            PRAGMA journal_size_limit = 16777216;
            PRAGMA synchronous = FULL;
            PRAGMA foreign_keys = ON;
            PRAGMA secure_delete = ON;
            """
        )

    _line_up_writers(engine)
    return engine


def _line_up_writers(engine: sa.Engine) -> None:
    """SQLite has a second writer sleep and try again, so that in a crowd some never get in."""
    turn = threading.Lock()

    @sa.event.listens_for(engine, "before_cursor_execute")
    def take(connection: sa.Connection, _: object, statement: str, *__: object) -> None:
        notes = connection.connection.record_info  # unlike `info`, it outlives a broken connection
        if notes is not None and "has_turn" not in notes and not statement.startswith("SELECT"):
            notes["has_turn"] = turn.acquire(timeout=PATIENCE)  # failing that, SQLite decides

    @sa.event.listens_for(engine, "checkin")
    def give_back(_: object, entry: sa.pool.ConnectionPoolEntry) -> None:
        if entry.record_info and entry.record_info.pop("has_turn", False):
            turn.release()


def _postgresql_engine(url: sa.URL, connections: int) -> sa.Engine:
    engine = sa.create_engine(
        url.set(drivername="postgresql+psycopg"),
        pool_size=connections,
        max_overflow=0,
        pool_timeout=PATIENCE,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args={"connect_timeout": PATIENCE, "tcp_user_timeout": 2000 * PATIENCE},
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: sa.engine.interfaces.DBAPIConnection, _: object) -> None:
        # A host that freezes in a transaction must not keep its locks from the others.
        connection.cursor().execute(f"SET idle_in_transaction_session_timeout = '{2 * PATIENCE}s'")
        connection.commit()

    return engine
