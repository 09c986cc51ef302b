"""Many clients, each sending a small job and waiting for its end before it sends the next."""

import json
import math
import random
import time
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

import httpx

from benchmarks.load.deployment import KEY, Deployment
from benchmarks.load.times import median_and_worst, moment
from benchmarks.problems.planted import plant
from benchmarks.reporting.tables import duration
from benchmarks.servers.service import eventually

CLIENTS = 20
JOBS_PER_SOLVER_KILL = 100
JOBS_PER_WORKER_KILL = 200
PATIENCE = 60  # seconds, after which a job counts as lost

Job = dict[str, Any]


def undisturbed(deployment: Deployment, count: int) -> dict[str, str]:
    memory = []
    began = time.perf_counter()
    jobs = _run(deployment, count, {count // 5: lambda: memory.append(deployment.memory())})
    rate = sum(job["status"] == "succeeded" for job in jobs) / (time.perf_counter() - began)
    early, late = (size / 2**20 for size in (memory[0], deployment.memory()))
    return {
        f"{count:,} jobs: solved a second": f"{rate:.0f}",
        f"{count:,} jobs: memory after a fifth, and after all": f"{early:.0f} MB, {late:.0f} MB",
    }


def with_webhooks(deployment: Deployment, count: int) -> dict[str, str]:
    jobs = _run(deployment, count, {}, webhook={"url": deployment.receiver.url})
    calls = _await_calls(deployment, jobs)
    delays = [calls[job["id"]][0] - moment(job, "finished_at") for job in jobs]
    return {
        f"From a job's end to its webhook, median (worst) of {count:,}": median_and_worst(delays)
    }


def with_kills(deployment: Deployment, count: int) -> dict[str, str]:
    rng = random.Random(1)
    kills = [deployment.kill_a_solver] * math.ceil(count / JOBS_PER_SOLVER_KILL)
    kills += [deployment.replace_a_worker] * math.ceil(count / JOBS_PER_WORKER_KILL)
    numbers = rng.sample(range(count // 2), len(kills))  # a late one would only make the run longer
    events = {number: partial(kill, rng) for number, kill in zip(numbers, kills, strict=True)}
    before = len(stored_jobs(deployment))
    jobs = _run(deployment, count, events, webhook={"url": deployment.receiver.url})
    calls = [len(arrivals) for arrivals in _await_calls(deployment, jobs).values()]

    stored = stored_jobs(deployment)
    lost = sum(stored.get(job["id"], {}).get("status") != "succeeded" for job in jobs)
    ends = Counter(json.loads(line)["job_id"] for line in deployment.log if "Job ended" in line)
    doubled = sum(
        ends[job["id"]] > 1 or stored.get(job["id"], job)["finished_at"] != job["finished_at"]
        for job in jobs
    ) + max(0, len(stored) - before - count)
    return {
        f"{count:,} jobs with kills: lost, and with two results": f"{lost}, {doubled}",
        f"{count:,} jobs with kills: webhooks never called, and called again": (
            f"{calls.count(0)}, {sum(times > 1 for times in calls)}"
        ),
        f"{count:,} jobs with kills: the slowest": duration(max(map(_lifetime, jobs))),
    }


def _await_calls(deployment: Deployment, jobs: list[Job]) -> dict[str, list[float]]:
    """When each job's calls arrived."""

    def arrivals() -> dict[str, list[float]]:
        times = defaultdict(list)
        for call in deployment.receiver.calls:
            times[call.event["data"]["id"]].append(call.arrived_at)
        return {job["id"]: times[job["id"]] for job in jobs}

    with suppress(TimeoutError):
        eventually(lambda: all(arrivals().values()), PATIENCE)
    return arrivals()


def _run(
    deployment: Deployment, count: int, events: Mapping[int, Callable[[], None]], **fields: object
) -> list[Job]:
    """Each event is set off when the job with its number is due."""
    bodies = [json.dumps(plant(10, 100, seed=seed) | fields).encode() for seed in range(count)]
    with (
        httpx.Client(
            base_url=deployment.api.url, headers=KEY, timeout=PATIENCE + 5, trust_env=False
        ) as client,
        ThreadPoolExecutor(1) as one_by_one,
        ThreadPoolExecutor(CLIENTS) as clients,
    ):
        happenings = []

        def see_through(number: int) -> Job:
            if number in events:
                happenings.append(one_by_one.submit(events[number]))
            key = {"Idempotency-Key": uuid.uuid4().hex}
            job = _insist(partial(client.post, "/v1/jobs", content=bodies[number], headers=key))
            return job | _insist(partial(client.get, f"/v1/jobs/{job['id']}?wait={PATIENCE}"))

        jobs = list(clients.map(see_through, range(count)))
        for happening in happenings:
            happening.result()
    return jobs


def _insist(request: Callable[[], httpx.Response]) -> Job:
    def attempt() -> Job | None:
        try:
            return dict(request().raise_for_status().json())
        except httpx.TransportError:
            time.sleep(0.2)
            return None

    return eventually(attempt, PATIENCE)


def stored_jobs(deployment: Deployment) -> dict[str, Job]:
    jobs: dict[str, Job] = {}
    query = {"limit": 1000}
    while True:
        page = deployment.api.client.get("/v1/jobs", params=query).raise_for_status().json()
        jobs |= {job["id"]: job for job in page["jobs"]}
        if page["next"] is None:
            return jobs
        query["cursor"] = page["next"]


def _lifetime(job: Job) -> float:
    if job["finished_at"] is None:
        return PATIENCE
    return moment(job, "finished_at") - moment(job, "created_at")
