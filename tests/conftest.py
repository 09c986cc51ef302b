"""Real services and databases. A service is a `benchmarks.service.Service`."""

from contextlib import ExitStack

import pytest

from benchmarks.postgres import Postgres, program_folders
from benchmarks.service import Service
from tests import needs


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A ready service with two workers and no keys, on SQLite. Other tests use it too."""
    database_url = f"sqlite:///{tmp_path_factory.mktemp('server')}/jobs.sqlite"
    with Service(database_url=database_url, workers=2) as service:
        yield service.ready()


@pytest.fixture
def start_service(tmp_path):
    """Starts the test's own services, by default on SQLite: `start_service(workers=1).ready()`."""
    with ExitStack() as stack:

        def start(command="serve", **settings):
            defaults = {"database_url": f"sqlite:///{tmp_path}/jobs.sqlite", "workers": 2}
            service = stack.enter_context(Service(command, **defaults | settings))
            stack.callback(lambda: print(*service.log, sep=""))  # shown if the test fails
            return service

        yield start


@pytest.fixture(scope="session")
def postgres():
    with Postgres(needs.program("pg_ctl", also_in=program_folders())) as cluster:
        yield cluster


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """An empty database of each kind."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/jobs.sqlite"
    return request.getfixturevalue("postgres").create_database()
