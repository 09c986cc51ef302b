"""Databases that earlier versions wrote."""

import sqlite3
from contextlib import closing

import psycopg
import pytest
import sqlalchemy as sa

from app.jobs.database import Database, DatabaseUnusableError
from app.jobs.tables import FORMAT, header, metadata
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


@pytest.mark.parametrize("kind", DATABASES)
def test_a_converted_database_is_laid_out_like_a_new_one(create_database, kind):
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
                for table in metadata.tables
            }

    restore(old := create_database(kind), 1)
    assert layout(old) == layout(create_database(kind))


def test_a_newer_format_is_refused(database_url):
    restore(database_url, FORMAT)
    execute(database_url, f"UPDATE tourwright_header SET format = {FORMAT + 1}")
    with pytest.raises(DatabaseUnusableError, match="newer Tourwright"):
        Database(database_url, workers=0).open()
