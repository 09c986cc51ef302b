"""What it costs to refuse each of the bad bodies, at the largest size that is let in."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import httpx

from benchmarks.load.bad_bodies import BAD_BODIES, BadBody
from benchmarks.load.deployment import Deployment
from benchmarks.load.sampling import sampling
from benchmarks.reporting.tables import duration
from benchmarks.servers.memory import forget_peak, peak_megabytes
from benchmarks.servers.service import Service

T = TypeVar("T")

REFUSING = (400, 413, 422)
PATIENCE = 15  # seconds, after which a body counts as not refused
PIECE = 2**20


@dataclass(frozen=True)
class Refusal:
    status: int | None
    seconds: float  # from the first byte sent to the answer
    megabytes: int  # the peak of the largest process


def measure(deployments: Sequence[Deployment], size: int) -> list[dict[str, str]]:
    """All deployments at once, since a body takes as long to build as to refuse."""
    found: list[list[Refusal]] = [[] for _ in deployments]
    for number, (name, build) in enumerate(BAD_BODIES.items()):
        body = build(size)
        for turn, deployment in enumerate(deployments):
            route = body.routes[(number + turn) % len(body.routes)]
            found[turn].append(refusal := _send(deployment.api, route, body))
            cost = f"{duration(refusal.seconds)}, {refusal.megabytes} MB"
            print(f"{name}, on {route}: {refusal.status or 'no answer'} in {cost}", flush=True)
    return [_figures(refusals) for refusals in found]


def _send(api: Service, route: str, body: BadBody) -> Refusal:
    size = len(body.content)
    # httpx would copy the rest of a whole body after every write.
    pieces = (body.content[start : start + PIECE] for start in range(0, size, PIECE))
    headers = body.headers | {"Content-Length": str(size)}
    _of_each_process(api, forget_peak)
    # A solver process that has grown is replaced, so its peak must be read while it lives.
    with sampling(lambda: max(_of_each_process(api, peak_megabytes))) as peaks:
        began, status = time.perf_counter(), None
        with suppress(httpx.TimeoutException):
            answer = api.client.post(route, content=pieces, headers=headers, timeout=PATIENCE)
            status = answer.status_code
        seconds = time.perf_counter() - began
    return Refusal(status, seconds, max(peaks))


def _of_each_process(api: Service, action: Callable[[int], T]) -> list[T]:
    """psutil would look through all of the machine's processes, and slow what is timed."""
    pids, results = [api.process.pid], []
    for pid in pids:
        with suppress(OSError, IndexError):  # it has just ended
            results.append(action(pid))
            pids += map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())
    return results


def _figures(refusals: Sequence[Refusal]) -> dict[str, str]:
    about = f"{len(refusals)} bad bodies"
    return {
        f"{about}: refused": str(sum(refusal.status in REFUSING for refusal in refusals)),
        f"{about}: the slowest answer": duration(max(refusal.seconds for refusal in refusals)),
        f"{about}: the largest process": f"{max(refusal.megabytes for refusal in refusals)} MB",
    }
