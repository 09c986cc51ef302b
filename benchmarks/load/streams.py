"""A crowd that follows one job. Its clients are bare sockets, which leave the service the cores."""

import asyncio
import resource
from collections.abc import Sequence

import httpx

from benchmarks.load.latency import occupy_a_worker
from benchmarks.load.sampling import sampling
from benchmarks.reporting.tables import duration
from benchmarks.servers.service import Service

PATIENCE = 120  # seconds
FOLLOWING = 3  # seconds between the last stream's opening and the job's cancel


class Stream(asyncio.Protocol):
    """Reads all that comes, and keeps none of it."""

    def __init__(self) -> None:
        self.is_open = asyncio.Event()
        self.is_closed = asyncio.Event()
        self.has_ended_well = False
        self._tail = b""

    def data_received(self, data: bytes) -> None:
        if not self.is_open.is_set() and b"event: status" in self._tail + data:
            self.is_open.set()
        self.has_ended_well |= b"event: done" in self._tail + data
        self._tail = data[-16:]

    def connection_lost(self, _: Exception | None) -> None:
        self.is_closed.set()


def in_a_crowd(api: Service, count: int) -> dict[str, str]:
    job_id = occupy_a_worker(api)

    async def follow() -> int:
        streams = await open_streams(api, job_id, count)
        await asyncio.sleep(FOLLOWING)
        await asyncio.to_thread(api.client.post, f"/v1/jobs/{job_id}/cancel")
        return await read_to_the_end(streams)

    def check_readiness() -> float:
        """On a new connection, as a health check comes."""
        return monitor.get("/readyz").raise_for_status().elapsed.total_seconds()

    monitor = httpx.Client(
        base_url=api.url, headers={"Connection": "close"}, timeout=PATIENCE, trust_env=False
    )
    with monitor, sampling(check_readiness) as checks:
        ended_well = asyncio.run(follow())
    about = f"{count:,} streams opened at once on one job"
    return {
        f"{about}: the slowest `/readyz`": duration(max(checks)),
        f"{about}: those that got `done`": f"{ended_well:,}",
    }


async def open_streams(api: Service, job_id: str, count: int) -> list[Stream]:
    """All at once. Returns when each has had its first event."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    url = httpx.URL(api.url)
    head = [f"GET /v1/jobs/{job_id}/events HTTP/1.1", f"Host: {url.host}", "Connection: close"]
    if key := api.client.headers.get("Authorization"):
        head.append(f"Authorization: {key}")

    async def open_one() -> Stream:
        loop = asyncio.get_running_loop()
        transport, stream = await loop.create_connection(Stream, url.host, url.port or 0)
        transport.write("\r\n".join([*head, "", ""]).encode())
        await stream.is_open.wait()
        return stream

    async with asyncio.timeout(PATIENCE):
        return await asyncio.gather(*(open_one() for _ in range(count)))


async def read_to_the_end(streams: Sequence[Stream]) -> int:
    """How many of them brought `done`."""
    async with asyncio.timeout(PATIENCE):
        for stream in streams:
            await stream.is_closed.wait()
    return sum(stream.has_ended_well for stream in streams)
