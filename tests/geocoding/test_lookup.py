"""The cache and the faults of the geocoder, against a real Nominatim behind a relay."""

import threading
from dataclasses import replace
from itertools import count

import pytest

from app.geocoding import lookup, store
from app.geocoding.geocoder import GeocodingError
from app.schema.faults import InvalidProblem
from app.travel.stopping import StoppedError
from tests.geocoding.conftest import asked, query_of
from tests.support.addresses import HOUSES, NOWHERE

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr(lookup, "PAUSES", (0.01,))


def look_up(geocoder, addresses, should_stop=lambda: False, on_progress=lambda _: None):
    queries = {address: address for address in addresses}
    return dict(lookup.Lookup(geocoder, should_stop, on_progress).run(queries, {}))


def test_matches_and_misses_are_remembered_for_their_own_time(geocoder, relay, monkeypatch):
    addresses = [HOUSES[0], NOWHERE]
    assert look_up(geocoder, addresses) == look_up(geocoder, addresses)
    assert asked(relay) == addresses
    monkeypatch.setattr(store, "MISS_RETENTION", 0.0)
    look_up(geocoder, addresses)
    assert asked(relay) == [*addresses, NOWHERE]
    look_up(replace(geocoder, retention=0.0), addresses)
    assert asked(relay)[3:] == addresses


def test_the_cache_is_private_and_holds_no_address_as_it_was_typed(geocoder, tmp_path):
    look_up(geocoder, [NOWHERE])
    file = tmp_path / "addresses.sqlite"
    assert file.stat().st_mode & 0o077 == 0 and b"inconnue" not in file.read_bytes().lower()


def test_a_cache_that_is_unavailable_is_passed_over(geocoder, relay, tmp_path, caplog):
    (tmp_path / "broken").write_text("This is no database. " * 100)
    broken = f"sqlite:///{tmp_path}/broken", f"sqlite:///{tmp_path}/broken/within"
    assert look_up(replace(geocoder, databases=broken), HOUSES[:1])[HOUSES[0]].is_found
    assert "The cache of addresses is unavailable" in caplog.text
    for _ in range(2):
        look_up(replace(geocoder, databases=(*broken, *geocoder.databases)), HOUSES[:1])
    assert len(relay.paths) == 2


@pytest.mark.parametrize("fault", [(503, "Busy"), (404, ""), (200, "<html>"), (200, [{"lat": 1}])])
def test_an_outage_is_waited_out_and_is_never_taken_for_a_miss(geocoder, relay, fault):
    calls, news = count(), []
    relay.tamper = lambda _, real: fault if 1 <= next(calls) <= 12 else (200, real)
    found = look_up(replace(geocoder, wait=600), HOUSES[:2], on_progress=news.append)
    assert all(match.is_found for match in found.values())
    assert "unavailable" in news[2].error and (news[2].done, news[2].total) == (1, 2)
    assert (news[-1].done, news[-1].error) == (2, None)


def test_what_was_found_before_a_failure_is_kept(geocoder, relay):
    relay.tamper = lambda path, real: (200, real) if query_of(path) == HOUSES[0] else (500, "")
    with pytest.raises(GeocodingError, match=r"HTTP 500.*1 of 3"):
        look_up(geocoder, HOUSES[:3])
    relay.tamper, relay.paths = None, []
    look_up(geocoder, HOUSES[:3])
    assert asked(relay) == HOUSES[1:3]


def test_an_address_that_breaks_the_server_holds_nothing_up_and_is_not_remembered(geocoder, relay):
    relay.tamper = lambda path, real: (500, "") if query_of(path) == HOUSES[0] else (200, real)
    broken, other = look_up(geocoder, HOUSES[:2]).values()
    assert "fails on this address alone" in broken.doubt and other.is_found
    relay.tamper = None
    assert look_up(geocoder, HOUSES[:1])[HOUSES[0]].is_found


@pytest.mark.parametrize("status", [403, 429])
def test_a_refusal_of_the_rate_holds_every_caller_back(geocoder, relay, status):
    relay.tamper = lambda *_: (status, "")
    with pytest.raises(GeocodingError, match=f"HTTP {status}"):
        look_up(geocoder, HOUSES[:1])
    with pytest.raises(GeocodingError, match="more than 5 s"):
        look_up(replace(geocoder, time_limit=5), HOUSES[1:2])
    assert len(relay.paths) == 1


def test_a_call_that_hangs_can_be_stopped(geocoder, relay):
    released = threading.Event()
    relay.tamper = lambda _, real: (released.wait(60), (200, real))[1]
    with pytest.raises(StoppedError, match="0 of 1"):
        look_up(geocoder, HOUSES[:1], should_stop=lambda: bool(relay.paths))
    released.set()


def test_more_new_addresses_than_there_is_time_for_are_refused_at_once(geocoder, relay):
    hurried = replace(geocoder, rate=0.1, time_limit=60)
    with pytest.raises(InvalidProblem, match=r"8 addresses are new.*/v1/jobs"):
        look_up(hurried, HOUSES)
    assert relay.paths == []
    assert look_up(geocoder, HOUSES) == look_up(hurried, HOUSES)
