"""Databases that earlier versions wrote."""

import sqlite3
from contextlib import closing

import psycopg
import pytest

from app.jobs.database import Database, DatabaseUnusableError
from app.jobs.tables import FORMAT
from tests.jobs.stored.record import API_KEY, FOLDER
from tests.support.workloads import QUICK_COST, ended


def execute(database_url, script):
    if database_url.startswith("sqlite"):
        with closing(sqlite3.connect(database_url.removeprefix("sqlite:///"))) as database:
            database.executescript(script)
    else:
        with psycopg.connect(database_url) as database:
            database.execute(script)


def restore(database_url, number):
    kind = database_url.partition(":")[0]
    execute(database_url, (FOLDER / f"format-{number}.{kind}.sql").read_text())


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_stored_jobs_are_read_and_run(start_service, database_url, number):
    restore(database_url, number)
    service = start_service(database_url=database_url, api_keys=API_KEY, retention=1e10).ready()
    service.client.headers["Authorization"] = f"Bearer {API_KEY}"
    listed = reversed(service.client.get("/v1/jobs").json()["jobs"])
    finished, interrupted, cancelled, waiting = (ended(service, job["id"]) for job in listed)

    assert finished["solution"]["cost"] == waiting["solution"]["cost"] == QUICK_COST
    assert (interrupted["status"], cancelled["status"]) == ("succeeded", "cancelled")
    service.await_log(f"Job started.*{interrupted['id']}", timeout=5)
    problem = service.client.get(f"/v1/jobs/{finished['id']}/problem").json()
    assert service.submit(problem, {"Idempotency-Key": "finished"}) == finished["id"]


def test_a_newer_format_is_refused(database_url):
    restore(database_url, FORMAT)
    execute(database_url, f"UPDATE tourwright_header SET format = {FORMAT + 1}")
    with pytest.raises(DatabaseUnusableError, match="newer Tourwright"):
        Database(database_url, workers=0).open()
