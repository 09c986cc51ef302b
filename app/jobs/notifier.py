"""Makes the outbox's calls. One thread uses the database, and another waits for the receivers."""

import asyncio
import logging
import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from app.jobs.database import DatabaseUnavailableError
from app.jobs.outbox import CALLS_PER_ORIGIN, Call, Outbox
from app.webhooks.sender import Failure, Message, Sender

POLLING_INTERVAL = 0.1  # for retries, and for jobs that ended on a host that makes no calls

log = logging.getLogger(__name__)


class Notifier:
    def __init__(self, outbox: Outbox, sender: Sender) -> None:
        self._outbox = outbox
        self._sender = sender
        self._calls: dict[Call, Future[Failure | None]] = {}  # until their outcomes are stored
        self._woken = threading.Event()
        self._stopping = False
        self._thread = threading.Thread(target=self._run, name="outbox", daemon=True)
        self._loop = asyncio.new_event_loop()
        # Names are looked up on threads, which a dead name server holds for long.
        self._loop.set_default_executor(ThreadPoolExecutor(2 * CALLS_PER_ORIGIN))

    def start(self) -> None:
        threading.Thread(target=self._loop.run_forever, name="webhooks", daemon=True).start()
        self._thread.start()

    def wake(self) -> None:
        self._woken.set()

    def stop(self, timeout: float) -> None:
        """Begin no more calls. Those that outlast the timeout are made again by the next host."""
        self._stopping = True
        self.wake()
        self._thread.join(timeout)

    def _run(self) -> None:
        while self._calls or not self._stopping:
            self._woken.wait(POLLING_INTERVAL)
            self._woken.clear()
            try:
                with suppress(DatabaseUnavailableError):
                    self._store_outcomes()
                    self._begin_calls()
            except Exception:
                log.exception("The webhooks' upkeep failed")

    def _store_outcomes(self) -> None:
        if ended := [(call, sent.result()) for call, sent in self._calls.items() if sent.done()]:
            self._outbox.record(ended)
            for call, _ in ended:
                del self._calls[call]

    def _begin_calls(self) -> None:
        for call in [] if self._stopping else self._outbox.take_due(self._calls):
            sent = asyncio.run_coroutine_threadsafe(self._send(call.message), self._loop)
            sent.add_done_callback(lambda _: self.wake())
            self._calls[call] = sent
            self.wake()  # more may be due

    async def _send(self, message: Message) -> Failure | None:
        try:
            return await self._sender.send(message)
        except Exception as bug:
            log.exception("A webhook's call failed")
            return Failure(
                f"The call failed with {type(bug).__name__}. The service's log has more."
            )
