"""The cache of matches and the turns at the geocoder, which processes share through a database.

No failure here stops a lookup. Where PostgreSQL is away the host's file stands in, and where that
cannot be written, this process's memory.
"""

import hashlib
import json
import logging
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from app.databases import PATIENCE, Now, cause_of, postgresql_engine
from app.geocoding.geocoder import Geocoder
from app.geocoding.matching import VERSION, Match
from app.geocoding.tables import matches, metadata, turns

T = TypeVar("T")

MISS_RETENTION = 24 * 3600.0  # the map may be mended, and then the address should be found
_BATCH = 500
_LONGEST_LINE = 3600.0  # seconds; a turn that is farther off was given out before a clock's jump
_IN_MEMORY = "sqlite://"

log = logging.getLogger(__name__)


class Store:
    def __init__(self, geocoder: Geocoder) -> None:
        self._geocoder = geocoder
        self._server = _digest(geocoder.url)
        self._urls = [*geocoder.databases, _IN_MEMORY]
        self._engine: sa.Engine | None = None

    def close(self) -> None:
        if self._engine:
            self._engine.dispose()
        self._engine = None

    def recall(self, keys: Iterable[str]) -> dict[str, Match]:
        """The matches that are known of these addresses."""
        key_of = {self._question(key): key for key in keys}
        questions = list(key_of)

        def read(connection: sa.Connection) -> dict[str, Match]:
            return {
                key_of[row.question]: Match(**json.loads(row.json))
                for first in range(0, len(questions), _BATCH)
                for row in connection.execute(
                    matches.select().where(
                        matches.c.question.in_(questions[first : first + _BATCH])
                    )
                )
            }

        return self._run(read)

    def remember(self, key: str, match: Match) -> None:
        row = {
            "question": self._question(key),
            "is_found": match.is_found,
            "asked_at": Now(),
            "json": json.dumps(match._asdict()),
        }
        self._run(lambda db: db.execute(_insert(db, matches).values(row).on_conflict_do_nothing()))

    def take_turn(self, not_within: float = 0.0) -> float:
        """The seconds until the caller may make one call. Everyone who asks later comes later."""
        earliest, interval = Now() + not_within, 1 / self._geocoder.rate
        is_taken = turns.c.free_at.between(earliest, earliest + _LONGEST_LINE + interval)
        free_at = sa.case((is_taken, turns.c.free_at), else_=earliest) + interval

        def take(connection: sa.Connection) -> float:
            first = _insert(connection, turns).values(
                server=self._server, free_at=earliest + interval
            )
            change = first.on_conflict_do_update(
                index_elements=["server"], set_={"free_at": free_at}
            )
            turn_ends = connection.execute(change.returning(turns.c.free_at - Now())).scalar_one()
            return max(0.0, float(turn_ends) - interval)

        return self._run(take)

    def _question(self, key: str) -> str:
        return _digest(VERSION, self._server, sorted(self._geocoder.countries), key)

    def _run(self, action: Callable[[sa.Connection], T]) -> T:
        while True:
            try:
                with (self._engine or self._open()).begin() as connection:
                    return action(connection)
            except (sa.exc.DBAPIError, OSError) as error:
                if self._urls.pop(0) == _IN_MEMORY:
                    raise
                log.warning("The cache of addresses is unavailable: %s.", cause_of(error))
                self.close()

    def _open(self) -> sa.Engine:
        url = sa.make_url(self._urls[0])
        is_sqlite = url.drivername == "sqlite"
        self._engine = _sqlite_engine(url) if is_sqlite else postgresql_engine(url, 1)
        with self._engine.begin() as connection:
            if is_sqlite:
                connection.exec_driver_sql("PRAGMA secure_delete = ON")
                connection.exec_driver_sql("BEGIN IMMEDIATE")  # processes may come together
                metadata.create_all(connection)
            retention = self._geocoder.retention
            for is_found, age in ((True, retention), (False, min(retention, MISS_RETENTION))):
                cutoff = connection.scalars(sa.select(Now())).one() - age
                is_old = (matches.c.is_found == is_found) & (matches.c.asked_at < cutoff)
                connection.execute(matches.delete().where(is_old))
        return self._engine


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    if url.database:
        (path := Path(url.database)).parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    return sa.create_engine(url, hide_parameters=True, connect_args={"timeout": PATIENCE})


def _insert(connection: sa.Connection, table: sa.Table) -> postgresql.Insert | sqlite.Insert:
    is_sqlite = connection.dialect.name == "sqlite"
    return sqlite.insert(table) if is_sqlite else postgresql.insert(table)


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
