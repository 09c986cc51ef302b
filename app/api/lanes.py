"""Tasks that a client waits for. They have their own solver processes, so no job delays them."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from fastapi import HTTPException, Request

from app.api.errors import RETRY_AFTER
from app.jobs import metrics
from app.jobs.host import Host
from app.pool.process import Task

T = TypeVar("T")


class Lane:
    """Runs so many tasks at once. Others wait their turn, for as long as one may take."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._places = asyncio.Semaphore(host.settings.max_sync_requests)
        self._threads = ThreadPoolExecutor(host.settings.max_sync_requests)

    async def run(self, request: Request, task: Task[T]) -> T:
        """The task is asked to stop if the client leaves, or the service stops."""
        try:
            await asyncio.wait_for(self._places.acquire(), self._host.settings.max_sync_time_limit)
        except TimeoutError:
            raise HTTPException(429, "Too many requests are being solved.", RETRY_AFTER) from None
        left = asyncio.ensure_future(request.receive())  # after the body, only a disconnect comes
        run = partial(
            self._host.pool.run,
            task,
            should_stop=lambda: left.done() or self._host.stopping.is_set(),
        )
        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, run)
        finally:
            left.cancel()
            self._places.release()


async def run_solving(request: Request, task: Task[T]) -> T:
    """Run a picklable `task(channel)` in a solver process. The body must have been read."""
    lane: Lane = request.app.state.solving
    with metrics.SOLVE_TIME.labels("request").time():
        return await lane.run(request, task)


async def run_checking(request: Request, task: Task[T]) -> T:
    """The same for a short task, which must not wait for a search to end."""
    lane: Lane = request.app.state.checking
    return await lane.run(request, task)
