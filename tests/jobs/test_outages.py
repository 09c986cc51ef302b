"""The database goes away, or cannot write."""

import time
from contextlib import contextmanager

import psutil
import psycopg
import pytest

from benchmarks.servers.service import eventually
from tests.support import needs
from tests.support.workloads import (
    QUICK,
    QUICK_COST,
    assert_error,
    ended,
    first_solution,
    lasting,
    rank,
)


@contextmanager
def stopped(cluster):
    cluster.crash()
    try:
        yield
    finally:
        cluster.start()


@contextmanager
def frozen(database_url):
    with psycopg.connect(database_url) as connection:
        server = psutil.Process(connection.info.backend_pid).parent()
        processes = [server, *server.children()]
        for process in processes:
            process.suspend()
        try:
            yield
        finally:
            for process in processes:
                process.resume()


@contextmanager
def read_only(cluster):
    """What hosted databases do when their disk is full."""

    def set_read_only(value):
        cluster.execute(
            f"ALTER SYSTEM SET default_transaction_read_only = {value}", "SELECT pg_reload_conf()"
        )

    set_read_only("on")
    try:
        yield
    finally:
        set_read_only("off")


@contextmanager
def no_room_on_disk(service):
    if not hasattr(psutil, "RLIMIT_FSIZE"):
        needs.missing("this system cannot limit another process's files")
    process = psutil.Process(service.process.pid)
    usual, most = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (0, most))
    try:
        yield
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, (usual, most))


def await_readiness(service, status):
    eventually(lambda: service.client.get("/readyz").status_code == status)


def assert_rides_out(service, outage):
    job_id = service.submit(lasting(1.5))
    first = first_solution(service, job_id)
    with service.events(job_id) as stream:
        next(stream)
        with outage:
            await_readiness(service, 503)
            refusal = service.client.post("/v1/jobs", json=QUICK)
            assert_error(refusal, 503, "database")
            assert "retry-after" in refusal.headers
            assert service.client.get("/healthz").status_code == 200
            assert service.client.post("/v1/solve", json=QUICK).json()["cost"] == QUICK_COST
        *_, done = stream
    assert done.data["status"] == "succeeded"
    assert rank(done.data["solution"]) <= rank(first)
    await_readiness(service, 200)
    assert service.client.get("/v1/jobs").json()["jobs"][0]["id"] == job_id
    assert ended(service, service.submit(QUICK))["status"] == "succeeded"


@pytest.mark.slow
def test_postgresql_is_away_at_the_start_then_crashes_then_is_full(start_service, own_postgres):
    database_url = own_postgres.create_database()
    with stopped(own_postgres):
        service = start_service(database_url=database_url)
        service.connect()
        assert_error(service.client.post("/v1/jobs", json=QUICK), 503)
    service.ready()
    assert_rides_out(service, stopped(own_postgres))
    assert_rides_out(service, read_only(own_postgres))


def test_sqlite_s_disk_is_full(server):
    assert_rides_out(server, no_room_on_disk(server))


@pytest.mark.slow
def test_jobs_start_as_soon_as_a_long_outage_is_over(start_service, own_postgres):
    """One worker is idle, and the other's search ends in the outage."""
    service = start_service(database_url=own_postgres.create_database()).ready()
    first_solution(service, service.submit(lasting(2)))
    with stopped(own_postgres):
        time.sleep(35)  # by which time DBOS would pause for about as long
    await_readiness(service, 200)
    job_ids = [service.submit(lasting(60)) for _ in range(2)]
    eventually(lambda: all(service.job(job_id)["started_at"] for job_id in job_ids), timeout=3)


@pytest.mark.slow
@pytest.mark.parametrize("outage", ["stopped", "frozen"])
def test_a_job_that_waited_through_an_outage_starts_on_a_worker(
    start_service, own_postgres, outage
):
    """No submit wakes a worker that has no API of its own."""
    settings = {"database_url": own_postgres.create_database(), "workers": 1}
    worker = start_service("worker", **settings).ready()
    api = start_service(**settings | {"workers": 0}).ready()
    running, waiting = api.submit(lasting(3)), api.submit(QUICK)
    first_solution(api, running)
    with stopped(own_postgres) if outage == "stopped" else frozen(api.database_url):
        time.sleep(20)  # past the time after which a silent host is taken for dead
    worker.await_log(f"Job started.*{waiting}", timeout=3)
    assert {ended(api, job_id)["status"] for job_id in (running, waiting)} == {"succeeded"}
    assert sum("Job started" in line for line in worker.log) == 2


@pytest.mark.slow
def test_a_stream_that_opens_in_an_outage_is_a_503(start_service, own_postgres):
    service = start_service(database_url=own_postgres.create_database(), workers=0).ready()
    followed, other = service.submit(QUICK), service.submit(QUICK)
    with service.events(followed) as stream, stopped(own_postgres):
        next(stream)
        for job_id in (followed, other):
            for path in ("/events", "?wait=30"):
                assert_error(service.client.get(f"/v1/jobs/{job_id}{path}"), 503, "database")
    assert "Traceback" not in "".join(service.log)


@pytest.mark.slow
def test_a_submit_that_a_frozen_database_refuses_makes_no_job(start_service, own_postgres):
    service = start_service(database_url=own_postgres.create_database(), workers=0).ready()
    with frozen(service.database_url):
        refusal = service.client.post("/v1/jobs", json=QUICK)
        assert service.client.post("/v1/solve", json=QUICK).json()["cost"] == QUICK_COST
    assert_error(refusal, 503, "database")
    assert "location" not in refusal.headers
    await_readiness(service, 200)
    retried = service.submit(QUICK)
    time.sleep(1)
    assert [job["id"] for job in service.client.get("/v1/jobs").json()["jobs"]] == [retried]


@pytest.mark.slow
def test_a_submit_whose_commit_hangs_names_its_job(start_service, own_postgres):
    service = start_service(database_url=own_postgres.create_database(), workers=0).ready()
    with psycopg.connect(service.database_url, autocommit=True) as database:
        database.execute("""
            CREATE FUNCTION hang() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
            CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON tourwright_jobs
                INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION hang();
            SELECT pg_advisory_lock(1);
        """)
        refusal = service.client.post("/v1/jobs", json=QUICK)
    job = eventually(lambda: service.client.get("/v1/jobs").json()["jobs"])[0]
    assert_error(refusal, 503, job["id"])
    assert refusal.headers["location"] == f"/v1/jobs/{job['id']}"
