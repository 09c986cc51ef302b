"""How soon one client is answered, by an idle service and by a busy one."""

import time
from collections.abc import Callable
from statistics import quantiles

import httpx

from benchmarks.load.deployment import WORKERS
from benchmarks.load.times import median_and_worst, moment
from benchmarks.problems.planted import plant
from benchmarks.reporting.tables import duration
from benchmarks.servers.service import Service, eventually

SMALL = plant(20, 100)
ENDLESS = plant(200, 2000, vehicles=5) | {"options": {"time_limit": 600}}


def when_idle(api: Service) -> dict[str, str]:
    waits, overheads = [], []
    for _ in range(20):
        sent = time.time()
        job = api.job(api.submit(SMALL), wait=30)
        waits.append(moment(job, "started_at") - sent)
    for _ in range(50):
        answer = _solve(api)
        overheads.append(answer.elapsed.total_seconds() - answer.json()["search"]["elapsed"])
    return {
        "Idle: from sending a job to its start, median (worst) of 20": median_and_worst(waits),
        "Idle: added to the search of a 20-order `/v1/solve`, median (worst) of 50": (
            median_and_worst(overheads)
        ),
    }


def occupy_a_worker(api: Service) -> str:
    job_id = api.submit(ENDLESS)
    eventually(lambda: api.job(job_id)["solution"])
    return job_id


def when_busy(api: Service) -> dict[str, str]:
    running = [occupy_a_worker(api) for _ in range(WORKERS)]
    checks = _times(500, lambda: api.client.get("/healthz"))
    solves = _times(20, lambda: _solve(api))
    cancels = []
    for _ in range(5):
        cancels.append(_cancel(api, running.pop(0)))
        running.append(occupy_a_worker(api))
    for job_id in running:
        _cancel(api, job_id)
    return {
        "Busy: `/healthz`, 99th percentile of 500": duration(quantiles(checks, n=100)[-1]),
        "Busy: a 20-order `/v1/solve`, median (worst) of 20": median_and_worst(solves),
        "Busy: a cancel, median (worst) of 5": median_and_worst(cancels),
    }


def _solve(api: Service) -> httpx.Response:
    return api.client.post("/v1/solve", json=SMALL).raise_for_status()


def _cancel(api: Service, job_id: str) -> float:
    return _times(1, lambda: api.client.post(f"/v1/jobs/{job_id}/cancel"))[0]


def _times(count: int, request: Callable[[], httpx.Response]) -> list[float]:
    return [request().raise_for_status().elapsed.total_seconds() for _ in range(count)]
