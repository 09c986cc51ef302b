"""Warm solver processes, one for each task that is running.

The pool never makes a task wait for another: its callers bound how many they run at once.
"""

import logging
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from app.pool.process import STOP_CHECK_INTERVAL, SolverLostError, SolverProcess, Task

T = TypeVar("T")

RESTART_PAUSE = 1.0

log = logging.getLogger(__name__)


class SolverPool:
    def __init__(self, *, most_idle: int) -> None:
        self.state = "starting"  # then "compiling" or "ready"; "failing" if the solver cannot load
        self._most_idle = most_idle
        self._idle: list[SolverProcess] = []
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._spawner, self._to_spawner = _start_spawner()
        threading.Thread(target=self._keep_spawner, name="pool", daemon=True).start()

    @property
    def ready(self) -> bool:
        return self.state == "ready"

    def run(
        self,
        task: Task[T],
        *,
        on_report: Callable[[Any], None] = lambda _: None,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> T:
        """Run a picklable `task(channel)`, and return or raise what it does. This blocks."""
        process = self._take(should_stop)
        try:
            return process.run(task, on_report, should_stop)
        finally:
            self._put_back(process)

    def close(self) -> None:
        self._closed.set()
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._spawner.pid, signal.SIGKILL)
        self._spawner.wait()

    def _take(self, should_stop: Callable[[], bool]) -> SolverProcess:
        while True:
            with self._lock:
                while self._idle:
                    process = self._idle.pop()
                    if process.is_reusable():
                        return process
                    process.close()
                if self.ready:
                    with suppress(OSError, SolverLostError):  # the spawner has just died
                        return self._fork()
            if self.state == "failing" or self._closed.is_set() or should_stop():
                raise SolverLostError(f"No solver process could start: the solver is {self.state}.")
            time.sleep(STOP_CHECK_INTERVAL)

    def _fork(self) -> SolverProcess:
        ours, theirs = multiprocessing.Pipe()
        with theirs:
            socket.send_fds(self._to_spawner, [b"+"], [theirs.fileno()])
        return SolverProcess(ours)

    def _put_back(self, process: SolverProcess) -> None:
        with self._lock:
            if len(self._idle) < self._most_idle and process.is_reusable():
                self._idle.append(process)
            else:
                process.close()

    def _keep_spawner(self) -> None:
        while True:
            with self._to_spawner, self._to_spawner.makefile() as states, suppress(OSError):
                for state in states:
                    self.state = state.strip()
                    if self.state == "compiling":
                        log.info("Compiling the solver. This takes a minute or two, once.")
            self.state = "starting" if self.ready else "failing"
            status = self._spawner.wait()
            if self._closed.wait(RESTART_PAUSE):
                return
            log.error("The solver's parent process ended; starting anew", extra={"status": status})
            self._spawner, self._to_spawner = _start_spawner()


def _start_spawner() -> tuple[subprocess.Popen[bytes], socket.socket]:
    ours, theirs = socket.socketpair()
    with theirs:
        spawner = subprocess.Popen(
            # With -P and our own path, an `app` in the working folder is not taken for ours.
            [sys.executable, "-P", "-m", "app.pool.spawner", str(theirs.fileno())],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            process_group=0,
        )
    return spawner, ours
