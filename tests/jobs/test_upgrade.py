"""Databases that earlier versions wrote."""

import json
import sqlite3
from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa

from app.api.access import digest
from app.jobs.database import Database, DatabaseUnusableError
from app.jobs.tables import FORMAT, header, jobs, problems, solutions
from tests.conftest import DATABASES
from tests.jobs.stored.record import API_KEY, FOLDER
from tests.support.workloads import QUICK, QUICK_COST, assert_error, ended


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


@pytest.mark.parametrize(
    "number", [1, pytest.param(2, marks=pytest.mark.slow), *range(3, FORMAT + 1)]
)
def test_stored_jobs_are_read_and_run(start_service, database_url, number):
    restore(database_url, number)
    service = start_service(database_url=database_url, api_keys=API_KEY, retention=1e10).ready()
    service.client.headers["Authorization"] = f"Bearer {API_KEY}"
    listed = reversed(service.client.get("/v1/jobs").json()["jobs"])
    finished, interrupted, cancelled, waiting = (ended(service, job["id"]) for job in listed)

    assert finished["solution"]["cost"] == waiting["solution"]["cost"] == QUICK_COST
    assert (interrupted["status"], cancelled["status"]) == ("succeeded", "cancelled")
    service.await_log(f"Job started.*{interrupted['id']}", timeout=5)
    if number == 1:
        problem = service.client.get(f"/v1/jobs/{finished['id']}/problem").json()
        assert service.submit(problem, {"Idempotency-Key": "finished"}) == finished["id"]
        assert (finished["name"], finished["webhook"]) == (None, None)
    else:
        repeat = service.client.post(
            "/v1/jobs", json=QUICK, headers={"Idempotency-Key": "finished"}
        )
        assert_error(repeat, 409, finished["id"])
        assert (finished["name"], finished["webhook"]["status"]) == ("Monday", "delivered")
        assert cancelled["webhook"]["status"] == "pending"


ON_A_MATRIX = """{"vehicles": [{"id": "Zoë", "start": {"index": 0}}],
    "orders": [{"id": 1, "delivery": {"location": {"index": 1}}}],
    "matrix": {"durations": [[0, 7.50], [1e1, null]]}}"""
WITH_A_KEY_TWICE = ON_A_MATRIX.replace('"id": 1', '"id": 1, "amount": 3, "amount": 30')
IN_MILLISECONDS = """{"vehicles": [{"id": 1, "start": {"lat": 52.5, "lon": 13.4}}],
    "orders": [{"id": 1, "delivery": {"location": {"lat": 48.1, "lon": 11.6},
        "time_windows": [[1798761600000, 1798762200000]]}}]}"""


@pytest.mark.slow
def test_what_format_1_accepted_is_run_and_can_be_sent_again(start_service, database_url):
    restore(database_url, 1)
    bodies = [ON_A_MATRIX, WITH_A_KEY_TWICE, IN_MILLISECONDS]
    with sa.create_engine(database_url, poolclass=sa.NullPool).begin() as database:
        job_ids = database.scalars(sa.select(jobs.c.id).where(jobs.c.number > 1)).all()
        for job_id, body in zip(job_ids, bodies, strict=True):
            fingerprint = digest(json.dumps(json.loads(body), sort_keys=True))
            waiting = {"status": "queued", "finished_at": None, "fingerprint": fingerprint}
            change = jobs.update().values(waiting | {"idempotency_key": digest(job_id)})
            database.execute(change.where(jobs.c.id == job_id))
            change = problems.update().values(json=body.encode())
            database.execute(change.where(problems.c.job_id == job_id))
            change = solutions.update().values(json=None)
            database.execute(change.where(solutions.c.job_id == job_id))
    service = start_service(database_url=database_url, api_keys=API_KEY, retention=1e10).ready()
    service.client.headers["Authorization"] = f"Bearer {API_KEY}"

    def send(body, key):
        return service.client.post("/v1/jobs", content=body, headers={"Idempotency-Key": key})

    for job_id, body in zip(job_ids, bodies, strict=True):
        assert ended(service, job_id)["solution"]["tours"]
        assert send(body, job_id).json()["id"] == job_id
    assert send(json.dumps(json.loads(ON_A_MATRIX)), job_ids[0]).json()["id"] == job_ids[0]
    for body in bodies[1:]:
        assert_error(send(body, "new"), 422)
        assert_error(send(body, job_ids[0]), 422)


@pytest.mark.parametrize("number", range(1, FORMAT))
@pytest.mark.parametrize("kind", DATABASES)
def test_a_converted_database_is_laid_out_like_a_new_one(create_database, kind, number):
    def layout(database_url):
        database = Database(database_url, workers=0)
        database.open()
        database.open()
        with database.transaction() as connection:
            found = sa.inspect(connection)
            shrinks = kind != "sqlite" or connection.exec_driver_sql("PRAGMA auto_vacuum").scalar()
            assert shrinks and connection.scalar(sa.select(header.c.format)) == FORMAT
            return {
                table: (
                    {(c["name"], str(c["type"]), c["nullable"]) for c in found.get_columns(table)},
                    {(i["name"], *i["column_names"]) for i in found.get_indexes(table)},
                )
                for table in found.get_table_names()
                if table.startswith("tourwright_")
            }

    restore(old := create_database(kind), number)
    assert layout(old) == layout(create_database(kind))


def test_a_newer_format_is_refused(database_url):
    restore(database_url, FORMAT)
    execute(database_url, f"UPDATE tourwright_header SET format = {FORMAT + 1}")
    with pytest.raises(DatabaseUnusableError, match="newer Tourwright"):
        Database(database_url, workers=0).open()
