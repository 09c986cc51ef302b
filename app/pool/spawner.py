"""The process that loads the solver once, then forks a solver process whenever the pool asks.

A fork is warm within milliseconds and shares the compiled kernels' memory with its siblings. The
spawner leads a process group of its own, and takes the group with it when the pool has gone.
"""

import multiprocessing
import os
import signal
import socket
import sys
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import NoReturn

from app.logs import configure_logs
from app.pool.process import serve_tasks
from app.pool.tasks import rehearse
from app.schema.effort import collect_seldom
from app.solver import is_compiled, warm_up


def main(pool: socket.socket) -> None:
    configure_logs("warning")
    if not is_compiled():
        pool.sendall(b"compiling\n")
        _compile(pool)
    warm_up()
    rehearse()
    collect_seldom()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for the forks
    with suppress(ConnectionError):
        pool.sendall(b"ready\n")
        while descriptors := socket.recv_fds(pool, 1, 1)[1]:
            with Connection(descriptors[0]) as connection:
                if os.fork() == 0:
                    pool.close()
                    _be_solver_process(connection)
    _end_group()


def _compile(pool: socket.socket) -> None:
    """Fill the cache from a fork, so that no solver process inherits the compiler's heap."""
    compiler = multiprocessing.get_context("fork").Process(target=warm_up)
    compiler.start()
    if pool in wait([pool, compiler.sentinel]):
        _end_group()
    compiler.join()


def _be_solver_process(connection: Connection) -> NoReturn:
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        serve_tasks(connection)
    finally:
        os._exit(0)


def _end_group() -> None:
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])))
