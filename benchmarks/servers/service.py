"""A real `tourwright serve` or `tourwright worker` on loopback, for benchmarks and tests."""

import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeVar

import httpx
import psutil

T = TypeVar("T")

ROOT = Path(__file__).resolve().parents[2]
START_TIMEOUT = 600  # the first start compiles, perhaps on a busy machine


def eventually(probe: Callable[[], T | None], timeout: float = 30) -> T:
    """The first true value of `probe()`."""
    deadline = time.monotonic() + timeout
    while not (value := probe()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{probe} was still {value!r} after {timeout} s")
        time.sleep(0.02)
    return value


def environment(**settings: object) -> dict[str, str]:
    """Ours, with these settings in place of any others: `workers=1` is TOURWRIGHT_WORKERS=1."""
    others = {name: value for name, value in os.environ.items() if "TOURWRIGHT_" not in name}
    return others | {f"TOURWRIGHT_{name.upper()}": str(value) for name, value in settings.items()}


@dataclass(frozen=True)
class Event:
    name: str
    id: str | None
    data: Any


class Service:
    """Starts at once; `ready()` waits. As a context manager it is killed at the end."""

    def __init__(
        self,
        command: str = "serve",
        *,
        port: int | None = 0,
        program: Sequence[str | Path] = (sys.executable, "-m", "app"),
        variables: Mapping[str, str] = {},
        **settings: object,
    ) -> None:
        self.log: list[str] = []
        self.database_url = settings.get("database_url")
        self.client = httpx.Client(timeout=60, trust_env=False)
        self.process = subprocess.Popen(
            [*program, command, *([] if port is None else [f"--port={port}"])],
            cwd=ROOT,
            env={**environment(**settings), **variables},
            stderr=subprocess.PIPE,
            text=True,
        )
        threading.Thread(target=self._read_log, daemon=True).start()
        self._listens = port is not None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self.client.close()

    @property
    def url(self) -> str:
        return self.await_log(r"Listening on (http://[^\"]+)")[1]

    def connect(self) -> None:
        """Wait only until it listens."""
        self.client.base_url = httpx.URL(self.url)

    def ready(self) -> Self:
        if self._listens:
            self.connect()
        self.await_log('"message": "Ready"')
        return self

    def await_log(self, pattern: str, timeout: float = START_TIMEOUT) -> re.Match[str]:
        def search() -> re.Match[str] | None:
            has_ended = self.process.poll() is not None
            found = re.search(pattern, "".join(self.log))
            if has_ended and not found:
                raise RuntimeError(f"The service has ended:\n{''.join(self.log)}")
            return found

        return eventually(search, timeout)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def descendants(self) -> list[psutil.Process]:
        return psutil.Process(self.process.pid).children(recursive=True)

    def solvers(self) -> list[psutil.Process]:
        """The solver processes, idle ones too, without the parent that they are forked from."""
        parents = psutil.Process(self.process.pid).children()
        return [solver for parent in parents for solver in parent.children()]

    def submit(self, problem: object, headers: Mapping[str, str] | None = None) -> str:
        """The new job's id."""
        answer = self.client.post("/v1/jobs", json=problem, headers=headers)
        return str(answer.raise_for_status().json()["id"])

    def job(self, job_id: str, wait: float = 0) -> dict[str, Any]:
        answer = self.client.get(f"/v1/jobs/{job_id}", params={"wait": wait})
        return dict(answer.raise_for_status().json())

    @contextmanager
    def events(self, job_id: str, last_id: str | None = None) -> Iterator[Iterator[Event]]:
        headers = {"Last-Event-ID": last_id} if last_id else {}
        with self.client.stream("GET", f"/v1/jobs/{job_id}/events", headers=headers) as answer:
            yield _parse_events(answer.raise_for_status().iter_lines())

    def _read_log(self) -> None:
        assert self.process.stderr
        with self.process.stderr as lines, suppress(ValueError):
            for line in lines:
                self.log.append(line)


def _parse_events(lines: Iterator[str]) -> Iterator[Event]:
    fields: dict[str, str] = {}
    for line in lines:
        if line:
            name, _, fields[name] = line.partition(": ")
        else:
            yield Event(fields["event"], fields.get("id"), json.loads(fields["data"]))
            fields = {}
