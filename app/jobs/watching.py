"""Follows jobs for long polls and streams. However many clients wait, one read serves them all."""

import asyncio
from collections.abc import AsyncGenerator, Iterator
from contextlib import aclosing, contextmanager, suppress
from dataclasses import replace

from app.jobs.database import DatabaseUnavailableError, ask
from app.jobs.store import EVERY_IMPROVEMENT, JobStore, Mark, StoredJob

POLLING_INTERVAL = 0.05
HEARTBEAT_INTERVAL = 5.0

_Audience = tuple[str, bool]  # an owner, and whether it wants only the end


class _Feed:
    """The latest state of one job, for all followers that may see the same."""

    def __init__(self, store: JobStore, job_id: str, audience: _Audience) -> None:
        self.followers = 0
        self.job: StoredJob | None = None
        self.failure: Exception | None = None  # of the latest read
        self.changed = asyncio.Event()  # replaced once it is set
        self._store = store
        self._job_id = job_id
        self._owner, self._wants_only_the_end = audience
        self._is_stale = asyncio.Event()
        self._next_read = asyncio.Event()
        self._reader = asyncio.create_task(self._read_when_stale())

    async def read(self) -> StoredJob:
        """By a read that begins after this call, so that nobody starts from an old state."""
        self._is_stale.set()
        await self._next_read.wait()
        if self.failure:
            raise self.failure.with_traceback(None)
        assert self.job
        return self.job

    def hear(self, mark: Mark | None) -> None:
        """No mark means that the job has gone."""
        is_news = mark and self.job and mark.revision > self.job.revision
        if mark is None or (is_news and (mark.finished or not self._wants_only_the_end)):
            self._is_stale.set()

    def wake_followers(self) -> None:
        self.changed.set()
        self.changed = asyncio.Event()

    def close(self) -> None:
        self._reader.cancel()

    async def _read_when_stale(self) -> None:
        while True:
            await self._is_stale.wait()
            self._is_stale.clear()
            this_read, self._next_read = self._next_read, asyncio.Event()
            try:
                await self._read()
                self.failure = None
            except Exception as failure:
                self.failure = failure
                if not isinstance(failure, DatabaseUnavailableError):
                    self.wake_followers()
            this_read.set()

    async def _read(self) -> None:
        last = self.job
        known = EVERY_IMPROVEMENT if self._wants_only_the_end else last.improvements if last else 0
        job = await ask(self._store.get, self._owner, self._job_id, known)
        if last is None or job.revision > last.revision:
            self.job = replace(job, solution=job.solution or (last.solution if last else None))
            self.wake_followers()


class Watcher:
    def __init__(self, store: JobStore) -> None:
        self._store = store
        self._feeds: dict[str, dict[_Audience, _Feed]] = {}
        self._poller: asyncio.Task[None] | None = None
        self._closed = False

    async def follow(
        self, owner: str, job_id: str, *, only_the_end: bool = False
    ) -> AsyncGenerator[StoredJob, None]:
        """The job now, after each change and as a heartbeat, until it ends or this host stops.

        A slow follower skips to the latest state, so nothing piles up behind it. An outage is sat
        out, once under way.
        """
        with self._subscription(job_id, (owner, only_the_end)) as feed:
            job = await feed.read()
            yield job
            while not (job.finished or self._closed):
                if feed.job is job:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(HEARTBEAT_INTERVAL):
                            await feed.changed.wait()
                if feed.failure and not isinstance(feed.failure, DatabaseUnavailableError):
                    raise feed.failure.with_traceback(None)
                job = feed.job or job
                yield job

    async def await_end(self, owner: str, job_id: str, seconds: float) -> StoredJob | None:
        """The finished job, or None if it has not finished in time."""
        with suppress(TimeoutError):
            states = self.follow(owner, job_id, only_the_end=True)
            async with asyncio.timeout(seconds), aclosing(states):
                async for job in states:
                    if job.finished:
                        return job
        return None

    def notify(self, job_id: str, mark: Mark) -> None:
        """Spare this host's followers the wait for the next poll. For any thread."""
        if job_id in self._feeds and self._poller:
            with suppress(RuntimeError):  # the loop has closed
                self._poller.get_loop().call_soon_threadsafe(self._tell, job_id, mark)

    def close(self) -> None:
        """On the event loop, or once that has ended."""
        self._closed = True
        for feeds in self._feeds.values():
            for feed in feeds.values():
                feed.wake_followers()

    @contextmanager
    def _subscription(self, job_id: str, audience: _Audience) -> Iterator[_Feed]:
        feeds = self._feeds.setdefault(job_id, {})
        if audience not in feeds:
            feeds[audience] = _Feed(self._store, job_id, audience)
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        feed = feeds[audience]
        feed.followers += 1
        try:
            yield feed
        finally:
            feed.followers -= 1
            if not feed.followers:
                feeds.pop(audience).close()
            if not feeds:
                del self._feeds[job_id]

    def _tell(self, job_id: str, mark: Mark | None) -> None:
        for feed in self._feeds.get(job_id, {}).values():
            feed.hear(mark)

    async def _poll(self) -> None:
        while True:
            await asyncio.sleep(POLLING_INTERVAL)
            if not (job_ids := list(self._feeds)):
                return
            with suppress(DatabaseUnavailableError):
                marks = await ask(self._store.marks, job_ids)
                for job_id in job_ids:
                    self._tell(job_id, marks.get(job_id))
