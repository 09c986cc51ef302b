"""An API that runs no jobs, and workers that come and go, on one PostgreSQL database."""

import signal

import psycopg
import pytest

from benchmarks.servers.service import eventually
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


@pytest.mark.slow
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


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL], ids=lambda s: s.name)
def test_the_job_of_the_only_worker_is_queued_again_when_that_goes(api, start_worker, ending):
    worker = start_worker()
    job_id = api.submit(endless())
    first_solution(api, job_id)
    worker.process.send_signal(ending)
    worker.process.wait()
    if ending == signal.SIGKILL:
        eventually(lambda: api.job(job_id)["status"] != "running")
    job = api.job(job_id)
    assert job["status"] == "queued" and job["solution"]["tours"]
    assert "tourwright_queue_depth 1.0" in api.client.get("/metrics").text
    assert cancel(api, job_id)["solution"] == job["solution"]


@pytest.mark.slow
def test_a_job_whose_ticket_was_lost_still_runs(api, start_worker):
    job_id = api.submit(endless())
    with psycopg.connect(api.database_url) as database:
        assert database.execute("DELETE FROM dbos.workflow_status").rowcount
    start_worker(**BRIEF).ready()
    assert ended(api, job_id)["status"] == "succeeded"
    with psycopg.connect(api.database_url, autocommit=True) as database:
        eventually(lambda: not database.execute("SELECT FROM dbos.workflow_status").rowcount)
