"""Both ends of the conversation with one solver process.

The pool sends a task, and perhaps `None` to stop it. The process answers with any number of
reports, then with the task's result or its exception.
"""

import gc
import os
import pickle
import signal
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

import psutil

T = TypeVar("T")

STOP_CHECK_INTERVAL = 0.02
STOP_GRACE = 3.0  # seconds from asking a task to stop to killing its process
RETIREMENT_BYTES = 400 * 2**20  # Python seldom hands a large problem's memory back


class SolverLostError(Exception):
    """A task has no outcome: its process died, had to be killed, or could not be started."""


class Channel:
    """A running task's line to whoever waits for it."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def report(self, news: object) -> None:
        self._connection.send(("report", news))

    def should_stop(self) -> bool:
        return self._connection.poll()  # a request to stop, or the pool's end


Task = Callable[[Channel], T]


def serve_tasks(connection: Connection) -> None:
    connection.send(os.getpid())
    while True:
        if task := connection.recv():  # a request to stop may come after its task has ended
            connection.send(_outcome(task, Channel(connection)))
        del task
        gc.collect()  # while nobody waits; a search's arrays are held in cycles


def _outcome(task: Task[object], channel: Channel) -> tuple[str, object]:
    try:
        return "result", task(channel)
    except Exception as error:
        error.add_note(f"In the solver process:\n{traceback.format_exc()}")
        try:
            return "error", pickle.loads(pickle.dumps(error))
        except Exception:
            return "error", RuntimeError(error.__notes__[-1])


class SolverProcess:
    """The pool's handle on a process that runs `serve_tasks`."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._idle = True
        self.pid: int = self._receive()

    def run(
        self, task: Task[T], on_report: Callable[[Any], None], should_stop: Callable[[], bool]
    ) -> T:
        self._idle = False
        self._send(task)
        deadline = None
        while deadline is None or time.monotonic() < deadline:
            if self._connection.poll(STOP_CHECK_INTERVAL):
                kind, value = self._receive()
                self._idle = kind != "report"
                if kind == "result":
                    result: T = value
                    return result
                if kind == "error":
                    raise value
                on_report(value)
            if deadline is None and should_stop():
                self._send(None)
                deadline = time.monotonic() + STOP_GRACE
        raise SolverLostError("The solver process did not stop when asked.")

    def is_reusable(self) -> bool:
        if not self._idle or self._connection.poll():  # an idle one speaks only by dying
            return False
        try:
            return bool(psutil.Process(self.pid).memory_info().rss < RETIREMENT_BYTES)
        except psutil.Error:
            return False

    def close(self) -> None:
        if not self._idle:  # an idle one leaves by itself
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)
        self._connection.close()

    def _send(self, message: object) -> None:
        with suppress(OSError):  # the next `_receive` tells of its death
            self._connection.send(message)

    def _receive(self) -> Any:
        try:
            return self._connection.recv()
        except (EOFError, OSError) as error:
            raise SolverLostError("The solver process died, perhaps for lack of memory.") from error
