"""The database goes away, or cannot write."""

from contextlib import contextmanager

import psutil
import pytest

from benchmarks.servers.postgres import Postgres, program_folders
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


@pytest.fixture(scope="module")
def own_postgres():
    with Postgres(needs.program("pg_ctl", also_in=program_folders())) as cluster:
        yield cluster


@contextmanager
def stopped(cluster):
    cluster.crash()
    try:
        yield
    finally:
        cluster.start()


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
