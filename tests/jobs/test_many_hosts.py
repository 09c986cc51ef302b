"""An API that runs no jobs, and workers that come and go, on one PostgreSQL database."""

import signal

import pytest

from tests.support.workloads import BRIEF, cancel, ended, endless, first_solution, rank


@pytest.fixture
def api(shared_service):
    return shared_service("postgresql", workers=0)


@pytest.fixture
def start_worker(api, start_service):
    def start(port=None, **settings):
        settings |= {"database_url": api.database_url, "workers": 1, "worker_timeout": 2}
        return start_service("worker", port=port, **settings)

    return start


def test_the_api_follows_and_cancels_a_job_that_a_worker_runs(api, start_worker):
    worker = start_worker(port=0).ready()
    job_id = api.submit(endless())
    with api.events(job_id) as stream:
        next(event for event in stream if event.name == "solution")
        job = cancel(api, job_id)
        assert list(stream)[-1].data == job
    assert job["solution"]["search"]["stopped_by"] == "cancel"
    assert not [line for line in api.log if "Job started" in line]
    assert worker.client.get("/readyz").status_code == 200
    assert worker.client.get("/v1/jobs").status_code == 404


def test_a_job_outlives_a_frozen_worker_and_then_a_killed_one(api, start_worker):
    job_id = api.submit(endless(orders=100))
    frozen = start_worker()
    first = first_solution(api, job_id)
    frozen.process.send_signal(signal.SIGSTOP)

    killed = start_worker().ready()
    killed.await_log(f"Job started.*{job_id}", timeout=30)
    killed.kill()

    start_worker(**BRIEF).ready()
    job = ended(api, job_id)
    assert job["status"] == "succeeded"
    assert rank(job["solution"]) <= rank(first)

    frozen.process.send_signal(signal.SIGCONT)
    frozen.await_log(f"Job left.*{job_id}", timeout=30)
    assert api.job(job_id) == job
