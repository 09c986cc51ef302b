"""Follows jobs for long polls and streams, with one query however many clients wait."""

import asyncio
from collections.abc import AsyncGenerator, Iterator
from contextlib import aclosing, contextmanager, suppress
from dataclasses import dataclass, field, replace

from app.jobs.database import DatabaseUnavailableError, ask
from app.jobs.store import EVERY_IMPROVEMENT, JobStore, Mark, StoredJob

POLLING_INTERVAL = 0.05
HEARTBEAT_INTERVAL = 5.0


@dataclass(eq=False)
class _Follower:
    wants_only_the_end: bool
    revision: int = 0  # of the state that it has
    woken: asyncio.Event = field(default_factory=asyncio.Event)

    def hear(self, mark: Mark | None) -> None:
        """No mark means that the job has gone, or that this host is going."""
        is_news = mark and mark.revision > self.revision and not self.wants_only_the_end
        if mark is None or mark.finished or is_news:
            self.woken.set()


class Watcher:
    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._followers: dict[str, set[_Follower]] = {}
        self._poller: asyncio.Task[None] | None = None
        self._closed = False

    async def follow(
        self, owner: str, job_id: str, known_improvements: int
    ) -> AsyncGenerator[StoredJob, None]:
        """The job now, after each change and as a heartbeat, until it ends or this host stops.

        A slow follower skips to the latest state, so nothing piles up behind it. Each solution
        comes once, and again with the finished job. An outage is sat out, once under way.
        """
        follower = _Follower(wants_only_the_end=known_improvements == EVERY_IMPROVEMENT)
        with self._subscription(job_id, follower):
            job = await ask(self._store.get, owner, job_id, known_improvements)
            yield job
            while not (job.finished or self._closed):
                follower.revision = job.revision
                with suppress(TimeoutError):
                    await asyncio.wait_for(follower.woken.wait(), HEARTBEAT_INTERVAL)
                follower.woken.clear()
                known_improvements = max(known_improvements, job.improvements)
                try:
                    job = await ask(self._store.get, owner, job_id, known_improvements)
                except DatabaseUnavailableError:
                    job = replace(job, solution=None)
                yield job

    async def await_end(self, owner: str, job_id: str, seconds: float) -> StoredJob | None:
        """The finished job, or None if it has not finished in time."""
        with suppress(TimeoutError):
            states = self.follow(owner, job_id, EVERY_IMPROVEMENT)
            async with asyncio.timeout(seconds), aclosing(states):
                async for job in states:
                    if job.finished:
                        return job
        return None

    def notify(self, job_id: str, mark: Mark | None) -> None:
        """Spare this host's followers the wait for the next poll. For any thread."""
        if job_id in self._followers and self._poller:
            with suppress(RuntimeError):  # the loop has closed
                self._poller.get_loop().call_soon_threadsafe(self._tell, job_id, mark)

    def close(self) -> None:
        self._closed = True
        for job_id in list(self._followers):
            self.notify(job_id, None)

    @contextmanager
    def _subscription(self, job_id: str, follower: _Follower) -> Iterator[None]:
        followers = self._followers.setdefault(job_id, set())
        followers.add(follower)
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        try:
            yield
        finally:
            followers.remove(follower)
            if not followers:
                del self._followers[job_id]

    def _tell(self, job_id: str, mark: Mark | None) -> None:
        for follower in self._followers.get(job_id, ()):
            follower.hear(mark)

    async def _poll(self) -> None:
        while True:
            await asyncio.sleep(POLLING_INTERVAL)
            if not (job_ids := list(self._followers)):
                return
            with suppress(DatabaseUnavailableError):
                marks = await ask(self._store.marks, job_ids)
                for job_id in job_ids:
                    self._tell(job_id, marks.get(job_id))
