"""A SQLite file, which one process has to itself."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa
from filelock import FileLock, Timeout

from app.databases import PATIENCE
from app.jobs.database.errors import DatabaseUnavailableError, DatabaseUnusableError
from app.jobs.database.reserve import Reserve
from app.jobs.tables import hosts

PAGES_AT_ONCE = 256  # given back to the disk; moving them takes as much room in the log
INCREMENTAL = 2  # as `PRAGMA auto_vacuum` reports it


class Sqlite:
    def __init__(self, url: sa.URL, connections: int) -> None:
        path = Path(url.database or "")
        self._file_lock = _claim_file(path)
        self._reserve = Reserve(Path(f"{path.resolve()}.reserve"))
        self._reserve_lock = threading.RLock()
        self.engine = sa.create_engine(
            url,
            pool_size=connections,
            pool_timeout=PATIENCE,
            hide_parameters=True,
            connect_args={"timeout": PATIENCE, "isolation_level": "IMMEDIATE"},
        )
        sa.event.listen(self.engine, "connect", _configure)
        _line_up_writers(self.engine)

    @contextmanager
    def opening(self) -> Iterator[sa.Connection]:
        self._reserve.release()  # the disk may be full, and a start must write
        with self.engine.begin() as connection:
            self.line_up(connection)  # by itself, the driver begins no transaction for a CREATE
            yield connection
            connection.execute(hosts.delete())  # we hold the file, so whoever is listed has gone
        # Rewriting a file of format 1 lets it shrink. Without room for that, the next start tries.
        with suppress(sa.exc.OperationalError), self.engine.connect() as connection:
            if connection.exec_driver_sql("PRAGMA auto_vacuum").scalar() != INCREMENTAL:
                connection.exec_driver_sql("PRAGMA auto_vacuum = INCREMENTAL")
                connection.exec_driver_sql("VACUUM")
        with suppress(sa.exc.OperationalError):
            self._empty_log()

    def line_up(self, connection: sa.Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    def require_room(self, size: int) -> None:
        """Data that fits the log but not the file too would stay in the log, and block it."""
        if self._reserve.free_bytes() < 2 * size:
            raise DatabaseUnavailableError("its disk is full")

    def erase(self, delete: Callable[[sa.Connection], int]) -> int:
        """Leaves no copy of the rows in the file or its log, and gives their room back."""
        try:
            return self._erase(delete, overwrite=True)
        except sa.exc.OperationalError:
            with self._reserve_lock:
                self._reserve.release()
                self._empty_log()
                # Overwriting takes as much room as the rows. Their pages are cut off all the same.
                return self._erase(delete, overwrite=False)

    def tidy(self) -> None:
        with self._reserve_lock:
            self._reserve.refill()

    def close(self) -> None:
        self._empty_log()

    def _erase(self, delete: Callable[[sa.Connection], int], *, overwrite: bool) -> int:
        with self.engine.connect() as connection:
            try:
                connection.exec_driver_sql(
                    f"PRAGMA secure_delete = {'ON' if overwrite else 'FAST'}"
                )
                count = delete(connection)
                connection.commit()
            finally:
                connection.rollback()
                connection.exec_driver_sql("PRAGMA secure_delete = ON")
        if count:
            self._shrink()
        return count

    def _shrink(self) -> None:
        """The rows have gone by now, so a failure here must not be taken for theirs."""
        try:
            self._cut_off_free_pages()
        except (sa.exc.OperationalError, sqlite3.OperationalError):
            with self._reserve_lock, suppress(sa.exc.OperationalError, sqlite3.OperationalError):
                self._reserve.release()
                self._cut_off_free_pages()

    def _cut_off_free_pages(self) -> None:
        while self._empty_log():
            with self.engine.connect() as connection:
                free = connection.exec_driver_sql("PRAGMA freelist_count").scalar()
                mode = connection.exec_driver_sql("PRAGMA auto_vacuum").scalar()
                if not free or mode != INCREMENTAL:
                    return
                # Only a script runs this to its end; a statement would free one page.
                driver = connection.connection.driver_connection
                assert driver
                driver.executescript(f"PRAGMA incremental_vacuum({PAGES_AT_ONCE})")

    def _empty_log(self) -> bool:
        """False if an outside reader holds the log. It is then emptied the next time."""
        with self.engine.connect() as connection:
            # SQLite does not wait for a checkpoint that another connection is making.
            deadline = time.monotonic() + PATIENCE
            while connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar():
                if time.monotonic() > deadline:
                    return False
                time.sleep(0.01)
        return True


def _configure(connection: sqlite3.Connection, _: object) -> None:
    connection.executescript(
        """
        PRAGMA journal_mode = WAL;
        PRAGMA journal_size_limit = 4194304;
        PRAGMA synchronous = FULL;
        PRAGMA foreign_keys = ON;
        PRAGMA secure_delete = ON;
        """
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
