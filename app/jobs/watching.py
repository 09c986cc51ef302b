"""Follows jobs for long polls and streams, with one query however many clients wait."""

import asyncio
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from app.jobs.database import DatabaseUnavailableError, ask
from app.jobs.store import JobStore, StoredJob

POLLING_INTERVAL = 0.05


class Watcher:
    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._followers: dict[str, set[asyncio.Event]] = {}
        self._poller: asyncio.Task[None] | None = None
        self._closed = False

    async def follow(
        self, owner: str, job_id: str, *, at_least_every: float, known_improvements: int = 0
    ) -> AsyncGenerator[StoredJob, None]:
        """The job now and after each change, until it ends or this host stops.

        A slow follower skips to the latest state, so nothing piles up behind it. Each solution
        comes once, and again with the finished job. An outage is sat out, once under way.
        """
        with self._subscription(job_id) as changed:
            job = await ask(self._store.get, owner, job_id, known_improvements)
            yield job
            while not (job.finished or self._closed):
                with suppress(TimeoutError):
                    await asyncio.wait_for(changed.wait(), at_least_every)
                changed.clear()
                known_improvements = max(known_improvements, job.improvements)
                try:
                    job = await ask(self._store.get, owner, job_id, known_improvements)
                except DatabaseUnavailableError:
                    job = replace(job, solution=None)
                yield job

    def notify(self, job_id: str) -> None:
        """Spare this host's followers the wait for the next poll. For any thread."""
        if job_id in self._followers and self._poller:
            with suppress(RuntimeError):  # the loop has closed
                self._poller.get_loop().call_soon_threadsafe(self._wake, job_id)

    def close(self) -> None:
        self._closed = True
        for job_id in list(self._followers):
            self.notify(job_id)

    @contextmanager
    def _subscription(self, job_id: str) -> Iterator[asyncio.Event]:
        changed = asyncio.Event()
        followers = self._followers.setdefault(job_id, set())
        followers.add(changed)
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        try:
            yield changed
        finally:
            followers.remove(changed)
            if not followers:
                del self._followers[job_id]

    def _wake(self, job_id: str) -> None:
        for changed in self._followers.get(job_id, ()):
            changed.set()

    async def _poll(self) -> None:
        seen: dict[str, int] = {}
        while self._followers:
            job_ids = list(self._followers)
            with suppress(DatabaseUnavailableError):
                revisions = await ask(self._store.revisions, job_ids)
                for job_id in job_ids:
                    if job_id not in revisions or revisions[job_id] != seen.get(job_id):
                        self._wake(job_id)
                seen = revisions
            await asyncio.sleep(POLLING_INTERVAL)
