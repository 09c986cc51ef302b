import time
from urllib.parse import parse_qs, urlsplit

import pytest

from app.geocoding.geocoder import Geocoder
from tests.support.addresses import nominatim_url
from tests.support.roads import relay_to


def query_of(path):
    return parse_qs(urlsplit(path).query)["q"][0]


def asked(relay):
    return list(map(query_of, relay.paths))


def note_times(relay):
    """A list that gets the time of each call."""
    times = []
    relay.tamper = lambda _, answer: (times.append(time.time()), (200, answer))[1]
    return times


@pytest.fixture
def relay():
    with relay_to(nominatim_url()) as relay:
        yield relay


@pytest.fixture
def geocoder(relay, tmp_path):
    """With an empty cache."""
    return Geocoder(relay.url, rate=1000, databases=(f"sqlite:///{tmp_path}/addresses.sqlite",))
