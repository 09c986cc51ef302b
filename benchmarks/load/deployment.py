"""Two workers and an API, laid out as each database is meant to be used."""

import random
import time
from contextlib import ExitStack, suppress
from typing import Self

import httpx
import psutil

from benchmarks.load.receiver import SECRET, Receiver
from benchmarks.servers.service import Service

WORKERS = 2
KEY, OTHER_KEY = ({"Authorization": f"Bearer {key}"} for key in ("first", "second"))


class Deployment:
    """On SQLite one process. On PostgreSQL an API that runs no jobs, and a process a worker."""

    def __init__(self, database_url: str) -> None:
        self._database_url = database_url
        self._embedded = database_url.startswith("sqlite")
        self._ever: list[Service] = []
        self._port = 0
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self.receiver = self._stack.enter_context(Receiver())
        began = time.perf_counter()
        try:
            self.api = self._start("serve", WORKERS if self._embedded else 0).ready()
            self.start_time = time.perf_counter() - began
            self._port = httpx.URL(self.api.url).port or 0
            if self._embedded:
                self._runners = [self.api]
            else:
                self._runners = [self._start_runner() for _ in range(WORKERS)]
                for runner in self._runners:
                    runner.ready()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def log(self) -> list[str]:
        return [line for service in self._ever for line in service.log]

    def memory(self) -> int:
        """Of all our processes, with shared pages counted once."""
        living = [service for service in self._ever if service.process.poll() is None]
        hosts = [psutil.Process(service.process.pid) for service in living]
        children = [child for service in living for child in service.descendants()]
        return sum(process.memory_full_info().pss for process in hosts + children)

    def kill_a_solver(self, rng: random.Random) -> None:
        with suppress(IndexError, psutil.NoSuchProcess):
            rng.choice([solver for runner in self._runners for solver in runner.solvers()]).kill()

    def replace_a_worker(self, rng: random.Random) -> None:
        """On SQLite that is the whole service, which comes back on the same port."""
        self._runners.pop(rng.randrange(len(self._runners))).kill()
        self._runners.append(self._start_runner().ready())

    def _start_runner(self) -> Service:
        return self._start("serve", WORKERS) if self._embedded else self._start("worker", 1)

    def _start(self, command: str, workers: int) -> Service:
        port = self._port if command == "serve" else None
        service = Service(
            command,
            port=port,
            database_url=self._database_url,
            workers=workers,
            api_keys="first,second",
            webhook_urls=self.receiver.url,
            webhook_secret=SECRET,
        )
        service.client.headers.update(KEY)
        self._ever.append(self._stack.enter_context(service))
        return service
