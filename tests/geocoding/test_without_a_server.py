import io
from types import SimpleNamespace

import pytest

from app.cli.terminal import ProgressLine
from app.geocoding.geocoder import Geocoder
from app.geocoding.matching import Match
from app.geocoding.store import Store
from app.jobs.database import Database
from app.jobs.publisher import Publisher
from app.schema.addresses import as_query
from app.schema.faults import InvalidProblem
from app.schema.job import Lookups
from app.schema.limits import Limits
from app.schema.problem import Problem
from app.schema.reading import validate
from app.settings import SettingsError, load_settings
from tests.support.addresses import HOUSES, deliveries_to
from tests.support.workloads import assert_error


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/jobs"])
def test_with_no_geocoder_an_address_is_refused(server, route):
    answer = server.client.post(route, json=deliveries_to(HOUSES))
    assert_error(answer, 422, "TOURWRIGHT_GEOCODER_URL")
    assert answer.json()["errors"][0]["pointer"] == "/vehicles/0/start/address"


@pytest.mark.parametrize("place", [{"lat": 43.7, "lon": 7.4}, {"x": 1, "y": 2}])
def test_beside_coordinates_it_is_a_label(server, place):
    location = place | {"address": "<b>Anywhere</b>"}
    problem = {"vehicles": [{"id": 1}], "orders": [{"id": 1, "delivery": {"location": location}}]}
    [tour] = server.client.post("/v1/solve", json=problem).json()["tours"]
    assert tour["stops"][0]["location"] == location


@pytest.mark.parametrize(
    ("location", "words"),
    [
        (HOUSES[0], 'as {"address"'),
        ({"address": " "}, "Expected an address"),
        ({"address": "x" * 501}, "500"),
        ({"address": "Home", "lat": 1}, "both `lat` and `lon`"),
        ({"lat": 1, "lon": 2, "precision": "house"}, "belong to an `address`"),
        ({"x": 1, "y": 2}, "one form"),
    ],
)
def test_a_faulty_location_is_named(location, words):
    problem = deliveries_to([], orders=[{"id": 1, "delivery": {"location": location}}])
    with pytest.raises(InvalidProblem) as raised:
        validate(Problem, problem, Limits())
    [fault] = raised.value.faults
    assert fault.pointer.startswith("/orders/0/delivery/location") and words in fault.detail


@pytest.mark.parametrize(
    ("typed", "query"),
    [
        ("Flat 2, 7 High St\r\nLeeds", "7 High St, Leeds"),
        ("7\u00a0High St Suite #300,\tLeeds,", "7 High St, Leeds"),
        ("\ufeff7 Mu\u0308hlweg\x00", "7 Mühlweg"),
        ("3 Flat Rock Road", "3 Flat Rock Road"),
        ("12 Unity Street, 84400 Apt, France", "12 Unity Street, 84400 Apt, France"),
        ("12 Rue Haute, Apt 84400", "12 Rue Haute, Apt 84400"),
    ],
)
def test_a_query_has_no_flat_and_no_noise(typed, query):
    assert as_query(typed) == query


def test_all_who_share_a_database_have_one_cache_and_take_turns(database_url, caplog):
    Database(database_url, workers=0).open()
    geocoder = Geocoder("http://127.0.0.1", 0.01, databases=(database_url,))
    Store(geocoder).remember("home", Match(1.5, 2.5))
    assert Store(geocoder).recall(["home", "work"]) == {"home": Match(1.5, 2.5)}
    waits = [Store(geocoder).take_turn() for _ in range(3)]
    assert waits == pytest.approx([0, 100, 200], abs=30)
    assert Store(geocoder).take_turn(not_within=1000) == pytest.approx(1000)
    assert Store(geocoder).take_turn() == pytest.approx(1100, abs=30)
    assert "unavailable" not in caplog.text


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"URL": "user:secret@host"}, "URL: expected the URL"),
        ({"URL": "https://Nominatim.openstreetmap.org/", "RATE": "2"}, "RATE: .* 1 call a second"),
        ({"COUNTRIES": "France"}, "two letters"),
        ({"COUNTRIES": "IE, UK"}, "is gb"),
    ],
)
def test_a_bad_setting_stops_the_start(monkeypatch, settings, words):
    for name, value in settings.items():
        monkeypatch.setenv(f"TOURWRIGHT_GEOCODER_{name}", value)
    with pytest.raises(SettingsError, match=words) as raised:
        load_settings()
    assert "secret" not in str(raised.value)


def test_the_url_of_the_search_will_do_for_the_server(monkeypatch):
    monkeypatch.setenv("TOURWRIGHT_GEOCODER_URL", "http://search:8080/geo/search/")
    assert load_settings().geocoder_url == "http://search:8080/geo"


def test_the_terminal_counts_addresses_and_then_shows_the_search():
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    line = ProgressLine(terminal)
    line.note_lookups(Lookups(done=1, total=4))
    line.note_lookups(Lookups(done=4, total=4))
    _, midway, after = terminal.getvalue().split("\r")
    assert "25%  Addresses: 1 of 4" in midway and "0%  Ctrl-C" in after


def test_lookups_take_nothing_from_the_time_of_a_job():
    publisher = Publisher(SimpleNamespace(progress=0.0, time_spent=0.0))
    publisher.take(Lookups(done=1, total=2))
    assert publisher.time_spent == 0
    publisher.take(0.1)
    assert publisher.time_spent > 0
