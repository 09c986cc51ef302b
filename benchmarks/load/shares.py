"""One API key fills the queue, and then another sends a job."""

from concurrent.futures import ThreadPoolExecutor

from benchmarks.load.deployment import OTHER_KEY, WORKERS, Deployment
from benchmarks.load.latency import occupy_a_worker
from benchmarks.load.throughput import CLIENTS, PATIENCE, stored_jobs
from benchmarks.load.times import moment
from benchmarks.problems.planted import plant
from benchmarks.reporting.tables import duration

SMALL = plant(10, 100)


def behind_a_backlog(deployment: Deployment, count: int) -> dict[str, str]:
    """The backlog is left to the deployment, which is of no use for another measurement."""
    api = deployment.api
    running = [occupy_a_worker(api) for _ in range(WORKERS)]
    with ThreadPoolExecutor(CLIENTS) as clients:
        backlog = set(clients.map(api.submit, [SMALL] * count))
    address = f"/v1/jobs/{api.submit(SMALL, OTHER_KEY)}?wait={PATIENCE}"
    freed = moment(api.client.post(f"/v1/jobs/{running[0]}/cancel").json(), "finished_at")
    started = moment(api.client.get(address, headers=OTHER_KEY).json(), "started_at")
    ahead = sum(
        job["started_at"] is not None and moment(job, "started_at") < started
        for job_id, job in stored_jobs(deployment).items()
        if job_id in backlog
    )
    about = f"A second key's job behind {count:,} of the first's"
    return {
        f"{about}: those that start before it": str(ahead),
        f"{about}: from a free worker to its start": duration(started - freed),
    }
