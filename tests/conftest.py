"""Real services and databases. A service is a `benchmarks.servers.service.Service`."""

from contextlib import ExitStack

import pytest

from benchmarks.servers.postgres import Postgres, program_folders
from benchmarks.servers.service import Service
from tests.support import needs

pytest.register_assert_rewrite("tests.support.workloads")

DATABASES = ["sqlite", "postgresql"]
SLOW_ON_POSTGRESQL = ["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)]


@pytest.fixture(scope="session")
def postgres():
    with Postgres(needs.program("pg_ctl", also_in=program_folders())) as cluster:
        yield cluster


@pytest.fixture(scope="session")
def create_database(request, tmp_path_factory):
    """Gives the URL of an empty database of the kind named."""

    def create(kind):
        if kind == "sqlite":
            return f"sqlite:///{tmp_path_factory.mktemp('database')}/jobs.sqlite"
        return request.getfixturevalue("postgres").create_database()

    return create


@pytest.fixture(params=SLOW_ON_POSTGRESQL)
def database_url(request, create_database):
    """An empty database of each kind."""
    return create_database(request.param)


@pytest.fixture(scope="session")
def shared_service(create_database):
    """Starts a ready service the first time that these settings are asked for."""
    services = {}
    with ExitStack() as stack:

        def share(database, **settings):
            key = (database, *settings.items())
            if key not in services:
                service = Service(database_url=create_database(database), **settings)
                services[key] = stack.enter_context(service).ready()
            return services[key]

        yield share


@pytest.fixture(scope="session")
def server(shared_service):
    """A ready service with two workers and no keys, on SQLite. Other tests use it too."""
    return shared_service("sqlite", workers=2)


@pytest.fixture(params=DATABASES)
def each_server(request, shared_service):
    """The same on each kind of database. What the test leaves running is cancelled."""
    service = shared_service(request.param, workers=2)
    yield service
    for status in ("queued", "running"):
        for job in service.client.get("/v1/jobs", params={"status": status}).json()["jobs"]:
            service.client.post(f"/v1/jobs/{job['id']}/cancel")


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
