"""The service as a PostgreSQL user who has a password, and no more rights than the docs grant."""

import re
import uuid
from pathlib import Path

import psycopg
import pytest

from tests.support.needs import ROOT
from tests.support.workloads import QUICK, ended

pytestmark = pytest.mark.slow

PASSWORD = "p@ss/w#rd"


@pytest.fixture
def account(own_postgres):
    """A new user's name, its database's, and the server's address."""
    url = own_postgres.create_database()
    address, database = url.partition("@")[2].split("/")
    user = f"user_{uuid.uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE USER {user} PASSWORD '{PASSWORD}'")
        connection.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC")  # as since version 15
        connection.execute("REVOKE CONNECT ON DATABASE postgres FROM PUBLIC")
        rules = Path(connection.execute("SHOW hba_file").fetchone()[0])
        rules.write_text(f"host all {user} all scram-sha-256\n{rules.read_text()}")
        connection.execute("SELECT pg_reload_conf()")
    return user, database, address


def test_the_docs_grant_is_enough(start_service, own_postgres, account):
    user, database, address = account
    page = (ROOT / "docs/deployment.md").read_text("utf-8")
    rights = re.search(r"^GRANT (.*) ON DATABASE tourwright TO tourwright;", page, re.MULTILINE)[1]
    own_postgres.execute(f"GRANT {rights} ON DATABASE {database} TO {user}")

    api = start_service(
        database_url=f"postgresql://{user}:{PASSWORD}@{address}/{database}", workers=0
    )
    start_service(
        "worker",
        database_url=f"postgresql://{user}@{address}/{database}",
        variables={"PGPASSWORD": PASSWORD},
    ).ready()
    assert ended(api.ready(), api.submit(QUICK))["status"] == "succeeded"


def test_a_user_without_it_is_told_the_grant(start_service, account):
    user, database, address = account
    service = start_service(database_url=f"postgresql://{user}:{PASSWORD}@{address}/{database}")
    assert service.process.wait(timeout=60) == 1
    service.await_log("GRANT CREATE ON DATABASE")
    assert PASSWORD not in "".join(service.log)
