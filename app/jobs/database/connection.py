"""Transactions, and the one place where the drivers' failures are translated."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa
from dbos import DBOS

from app.databases import cause_of
from app.jobs.database.errors import DatabaseUnavailableError
from app.jobs.database.formats import bring_up_to_date
from app.jobs.database.postgresql import Postgresql
from app.jobs.database.questions import before_commit
from app.jobs.database.sqlite import Sqlite

API_CONNECTIONS = 10


class Database:
    def __init__(self, url: str, *, workers: int) -> None:
        self._url = sa.make_url(url)
        self.is_open = False
        self.failed_at = float("-inf")  # by time.monotonic()
        kind = Sqlite if url.startswith("sqlite") else Postgresql
        self._backend = kind(self._url, API_CONNECTIONS + workers)
        self.engine = self._backend.engine

    def open(self) -> None:
        """Create whatever is missing, and convert what an earlier version stored."""
        with self._noting_failure():
            with self._backend.opening() as connection:
                bring_up_to_date(connection)
            DBOS.migrate(self._url.render_as_string(hide_password=False))
        self.is_open = True

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.in_use(), self.engine.begin() as connection:
            yield connection
            before_commit()

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Surrounds every use of `engine`."""
        if not self.is_open:
            raise DatabaseUnavailableError("it has not been reached yet")
        with self._noting_failure():
            yield

    def line_up(self, connection: sa.Connection) -> None:
        """Wait until no other transaction that has called this is open."""
        self._backend.line_up(connection)

    def require_room(self, size: int) -> None:
        """Before so many bytes are stored."""
        with self.in_use():
            self._backend.require_room(size)

    def erase(self, deletion: sa.Delete) -> int:
        """Delete rows for good, even on a full disk. How many there were."""

        def delete(connection: sa.Connection) -> int:
            count = connection.execute(deletion).rowcount
            before_commit()
            return count

        with self.in_use():
            return self._backend.erase(delete)

    def tidy(self) -> None:
        with self.in_use():
            self._backend.tidy()

    def close(self) -> None:
        with self.in_use():
            self._backend.close()

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except (sa.exc.DBAPIError, sa.exc.TimeoutError, sqlite3.Error) as error:
            self.failed_at = time.monotonic()
            raise DatabaseUnavailableError(cause_of(error)) from error
