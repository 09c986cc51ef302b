import pytest

from app.travel.engines import connection
from tests.support.roads import osrm_url, relay_to


@pytest.fixture
def relay(monkeypatch):
    monkeypatch.setattr(connection, "PAUSES", (0,))
    with relay_to(osrm_url()) as relay:
        yield relay
