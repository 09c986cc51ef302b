"""Each host's sign of life. It tells the others whose jobs to leave alone, and the host itself
whether the database can be written."""

import os
import time
import uuid
from math import inf

import sqlalchemy as sa

from app.databases import Now
from app.jobs.database import Database
from app.jobs.tables import hosts

BALLAST_BYTES = 2**18
STALE_AFTER = 5.0  # seconds; a beat that takes longer hangs on a database that does not answer


class Heartbeat:
    def __init__(self, database: Database, *, timeout: float) -> None:
        self.host = uuid.uuid4().hex  # new at each start, so that no host is taken for another
        self._database = database
        self._timeout = timeout
        self._beat_at = self._resumed_at = -inf

    @property
    def healthy(self) -> bool:
        return self._beat_at > max(self._database.failed_at, time.monotonic() - STALE_AFTER)

    @property
    def trusts_silence(self) -> bool:
        """After an outage every host has been silent, and needs time to speak again.

        A database that only stood still for a while may have failed no call, but it delayed a beat.
        """
        outage_ended = max(self._database.failed_at, self._resumed_at)
        return self.healthy and time.monotonic() > outage_ended + self._timeout

    def beat(self) -> None:
        began = time.monotonic()
        # A disk that has just refused a job may still have room for one small row.
        after_failure = self._database.failed_at > self._beat_at
        row = {
            "alive_until": Now() + self._timeout,
            "ballast": os.urandom(BALLAST_BYTES) if after_failure else None,
        }
        with self._database.transaction() as connection:
            update = hosts.update().where(hosts.c.id == self.host).values(row)
            if not connection.execute(update).rowcount:
                connection.execute(hosts.insert().values(id=self.host, **row))
        if -inf < self._beat_at < time.monotonic() - STALE_AFTER:
            self._resumed_at = time.monotonic()
        self._beat_at = began

    def living_hosts(self) -> set[str]:
        with self._database.transaction() as connection:
            connection.execute(hosts.delete().where(hosts.c.alive_until < Now()))
            return set(connection.scalars(sa.select(hosts.c.id)))

    def sign_off(self) -> None:
        """Let the others take over at once."""
        with self._database.transaction() as connection:
            connection.execute(hosts.delete().where(hosts.c.id == self.host))
