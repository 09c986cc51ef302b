"""What it costs to refuse each of the bad bodies, at the largest size that is let in."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil

from benchmarks.load.bad_bodies import BAD_BODIES, BadBody
from benchmarks.load.deployment import Deployment
from benchmarks.load.sampling import sampling
from benchmarks.reporting.tables import duration
from benchmarks.servers.memory import peak_megabytes
from benchmarks.servers.service import Service

REFUSING = (400, 413, 422)


@dataclass(frozen=True)
class Refusal:
    status: int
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
            print(f"{name}, on {route}: {refusal.status} in {cost}", flush=True)
    return [_figures(refusals) for refusals in found]


def _send(api: Service, route: str, body: BadBody) -> Refusal:
    # A solver process that has grown is replaced, so its peak must be read while it lives.
    with sampling(lambda: _largest_peak(api)) as peaks:
        answer = api.client.post(route, content=body.content, headers=body.headers)
    return Refusal(answer.status_code, answer.elapsed.total_seconds(), max(peaks))


def _largest_peak(api: Service) -> int:
    peaks = [peak_megabytes(api.process.pid)]
    with suppress(psutil.NoSuchProcess):
        for process in api.descendants():
            with suppress(OSError, IndexError):  # it has just ended
                peaks.append(peak_megabytes(process.pid))
    return max(peaks)


def _figures(refusals: Sequence[Refusal]) -> dict[str, str]:
    about = f"{len(refusals)} bad bodies"
    return {
        f"{about}: refused": str(sum(refusal.status in REFUSING for refusal in refusals)),
        f"{about}: the slowest answer": duration(max(refusal.seconds for refusal in refusals)),
        f"{about}: the largest process": f"{max(refusal.megabytes for refusal in refusals)} MB",
    }
