"""API keys take turns, and each has its share of the queue and of the requests."""

import time

import pytest

from tests.conftest import SLOW_ON_POSTGRESQL
from tests.support.workloads import QUICK, assert_error, cancel, first_solution, lasting

KEYS = {name: {"Authorization": f"Bearer {name}"} for name in "abc"}


@pytest.fixture(params=SLOW_ON_POSTGRESQL)
def service(request, shared_service):
    service = shared_service(request.param, workers=1, api_keys="a,b,c", max_queued_jobs_per_key=4)
    service.client.headers.update(KEYS["a"])
    return service


def occupy_the_worker(service):
    job_id = service.submit(lasting(60))
    first_solution(service, job_id)
    return job_id


def sequence_of_starts(service, names):
    """Of jobs that are all waiting when key `a` gives the worker up. A name begins with its key."""
    running = occupy_the_worker(service)
    job_ids = {
        name: service.submit(QUICK | {"name": name}, KEYS[name[0]]) for name in names.split()
    }
    cancel(service, running)
    jobs = [
        service.client.get(f"/v1/jobs/{job_id}?wait=30", headers=KEYS[name[0]]).json()
        for name, job_id in job_ids.items()
    ]
    return " ".join(job["name"] for job in sorted(jobs, key=lambda job: job["started_at"]))


def test_the_key_that_was_served_longest_ago_is_next(service):
    assert sequence_of_starts(service, "a1 a2 a3 a4 c1 b1 b2 b3") == "c1 b1 a1 b2 a2 b3 a3 a4"
    assert sequence_of_starts(service, "a1 b1 b2 c1 c2") == "c1 b1 a1 c2 b2"


def test_a_key_s_full_share_of_the_queue_stops_no_other_key(service):
    running = occupy_the_worker(service)
    waiting = [service.submit(QUICK) for _ in range(4)]
    refusal = service.client.post("/v1/jobs", json=QUICK)
    assert_error(refusal, 429, "TOURWRIGHT_MAX_QUEUED_JOBS_PER_KEY")
    assert int(refusal.headers["retry-after"]) > 0
    assert service.submit(QUICK, KEYS["b"])

    service.client.delete(f"/v1/jobs/{waiting[0]}")
    last = service.submit(QUICK)
    cancel(service, running)
    assert service.job(last, wait=30)["status"] == "succeeded"


@pytest.mark.slow
def test_a_key_past_its_rate_waits_on_every_route_and_alone(start_service):
    service = start_service(workers=0, api_keys="a,b", rate_limit="3 per 2 seconds").ready()
    client = service.client
    client.headers.update(KEYS["a"])
    assert [client.get("/v1/jobs").status_code for _ in range(4)] == [200, 200, 200, 429]
    refusal = client.post("/v1/solve", json=QUICK)
    assert_error(refusal, 429, "TOURWRIGHT_RATE_LIMIT")
    vroom = client.post("/vroom", json={})
    assert (vroom.status_code, vroom.json()["code"]) == (429, 1) and vroom.headers["retry-after"]
    assert client.get("/v1/jobs", headers=KEYS["b"]).status_code == 200
    assert client.get("/readyz").status_code == client.get("/metrics").status_code == 200

    time.sleep(int(refusal.headers["retry-after"]))
    assert client.get("/v1/jobs").status_code == 200
