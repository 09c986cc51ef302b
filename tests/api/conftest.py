import pytest

from tests.conftest import DATABASES

STRICT = {
    "workers": 0,
    "api_keys": "alice-secret, bob-secret",
    "log_level": "debug",
    "max_body_bytes": 100_000,
    "max_orders": 50,
    "max_vehicles": 3,
    "max_edges": 5,
    "max_queued_jobs": 3,
    "max_sync_requests": 1,
    "max_sync_time_limit": 1,
}
ALICE = {"Authorization": "Bearer alice-secret"}
BOB = {"Authorization": "Bearer bob-secret"}


@pytest.fixture
def strict(shared_service):
    """A service with keys and low limits, which runs no jobs. Its client is Alice."""
    yield from _as_alice(shared_service("sqlite", **STRICT))


@pytest.fixture(params=DATABASES)
def each_strict(request, shared_service):
    yield from _as_alice(shared_service(request.param, **STRICT))


def _as_alice(service):
    service.client.headers.update(ALICE)
    yield service
    for key in (ALICE, BOB):
        for job in service.client.get("/v1/jobs", headers=key).json()["jobs"]:
            service.client.delete(f"/v1/jobs/{job['id']}", headers=key)
