import pytest

from app.travel.osrm import client
from tests.support.roads import osrm_url, relay_to


@pytest.fixture
def relay(monkeypatch):
    monkeypatch.setattr(client, "PAUSES", (0,))
    with relay_to(osrm_url()) as relay:
        yield relay
