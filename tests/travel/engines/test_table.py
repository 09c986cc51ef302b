import threading
import time

import numpy as np
import pytest

from app.travel.engines import cache
from app.travel.engines.cache import TableCache
from app.travel.engines.connection import CONCURRENCY
from app.travel.engines.errors import RoutingError
from app.travel.engines.osrm import Osrm
from app.travel.engines.table import road_table
from app.travel.stopping import StoppedError
from tests.support.roads import AT_SEA, CASINO, ask_osrm, monaco_places, osrm_url, unused_port

STRICT = ("--max-table-size", "7", "--default-radius", "1000")


def table(url, places, should_stop=None, **settings):
    return road_table(Osrm({"car": url}, **settings), "car", places, should_stop)


def assert_is_osrms(found, places):
    whole = ask_osrm(
        osrm_url("--max-table-size", "200"), "table", places, "annotations=duration,distance"
    )
    np.testing.assert_array_equal(found.durations, whole["durations"])
    np.testing.assert_array_equal(found.distances, np.maximum(whole["distances"], 0))


def test_tiles_add_up_to_the_whole_table_and_each_place_is_asked_once(relay):
    places = monaco_places(130)
    repeated = places + places[:20]
    assert_is_osrms(table(relay.url, repeated), repeated)
    assert (len(relay.paths), relay.cells_asked()) == (2 + 4, 130**2)  # two to locate them


def test_tiles_shrink_to_the_servers_limit():
    places = monaco_places(30)
    assert_is_osrms(table(osrm_url(*STRICT), places), places)


def test_one_place():
    assert table(osrm_url(), [CASINO]).durations.tolist() == [[0]]


def test_planning_again_asks_only_for_the_new_rows_and_columns(relay, tmp_path):
    places = monaco_places(112)
    table(relay.url, places[:110], cache=TableCache(tmp_path, 0))
    relay.paths.clear()

    later = places[:4:-1]  # five are done, two are new, and the order differs
    assert_is_osrms(table(relay.url, later, cache=TableCache(tmp_path, 0)), later)
    assert relay.cells_asked() == 107**2 - 105**2

    relay.paths.clear()
    assert_is_osrms(table(relay.url, later, cache=TableCache(tmp_path, 0)), later)
    assert relay.paths == []


@pytest.mark.parametrize("event", ["restart", "age", "damage", "eviction", "other server"])
def test_the_cache_is_not_used_after(event, relay, tmp_path, monkeypatch):
    places, tables = monaco_places(5), TableCache(tmp_path, 0)
    table(osrm_url() if event == "other server" else relay.url, places, cache=tables)
    if event == "restart":
        tables = TableCache(tmp_path, time.time())
    elif event == "age":
        monkeypatch.setattr(cache, "MAX_AGE", 0)
    elif event == "damage":
        [file] = tmp_path.iterdir()
        file.write_bytes(file.read_bytes()[:-8])
    elif event == "eviction":
        monkeypatch.setattr(cache, "MAX_BYTES", 100)
        table(relay.url, [CASINO], cache=tables)
    relay.paths.clear()
    assert_is_osrms(table(relay.url, places, cache=tables), places)
    assert relay.cells_asked() == 25


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path):
    (tmp_path / "file").touch()
    places = monaco_places(3)
    assert_is_osrms(table(osrm_url(), places, cache=TableCache(tmp_path / "file", 0)), places)


def test_places_off_the_map_get_a_cause_and_no_roads(tmp_path):
    places = [*monaco_places(3), AT_SEA, CASINO[::-1]]
    for _ in ("fetched", "cached"):
        found = table(osrm_url(), places, cache=TableCache(tmp_path, 0))
        assert found.off_map.keys() == {3, 4}
        assert found.off_map[3].startswith("is 49.") and "swapped" not in found.off_map[3]
        assert "swapped" in found.off_map[4]
        assert np.isfinite(found.durations).sum() == np.isfinite(found.durations[:3, :3]).sum() == 9


def test_a_server_with_a_snapping_radius_loses_only_the_places_outside_it():
    found = table(osrm_url(*STRICT), [*monaco_places(10), AT_SEA, CASINO[::-1]])
    assert found.off_map == {
        10: "has no road near it on the map",
        11: "has no road near it on the map; latitude and longitude seem to be swapped",
    }
    assert np.isfinite(found.durations[:10, :10]).all()


def test_a_null_cell_is_no_road_and_a_negative_one_is_zero(relay):
    cells = {"durations": [[0, None], [5, 0]], "distances": [[0, None], [-0.4, 0]]}
    relay.tamper = lambda _, answer: (200, answer | cells)
    found = table(relay.url, sorted(monaco_places(2)))
    assert found.durations.tolist() == [[0, np.inf], [5, 0]]
    assert found.distances.tolist() == [[0, np.inf], [0, 0]]


def test_passing_failures_are_retried(relay):
    statuses = iter([503, 429])
    relay.tamper = lambda _, answer: (next(statuses, 200), answer)
    places = monaco_places(3)
    assert_is_osrms(table(relay.url, places), places)


@pytest.mark.parametrize(
    ("status", "answer", "message", "requests"),
    [
        (502, "", "unavailable after 3 attempts: HTTP 502", 3),
        (400, {"code": "InvalidQuery", "message": "Malformed"}, "InvalidQuery Malformed", 1),
        (404, "<html>", "HTTP 404", 1),
        (200, {"code": "Ok"}, "not a table", 1),
        (200, {"durations": [[0]], "distances": [[0]], "destinations": [{}]}, "wrong size", 1),
        (200, {"durations": [[0]], "distances": [[0]], "destinations": [{}] * 3}, "wrong size", 2),
    ],
)
def test_lasting_failures_are_named(relay, status, answer, message, requests):
    relay.tamper = lambda *_: (status, answer)
    with pytest.raises(RoutingError, match=message):
        table(relay.url, monaco_places(3))
    assert len(relay.paths) == requests


def test_a_server_that_is_down_is_reported_without_its_password():
    with pytest.raises(RoutingError, match="OSRM is unavailable") as caught:
        table(f"http://user:secret@127.0.0.1:{unused_port()}", [CASINO])
    assert "secret" not in str(caught.value)


def test_a_server_that_hangs_times_out_and_can_be_left(relay):
    released = threading.Event()
    relay.tamper = lambda _, answer: (released.wait() and 200, answer)
    try:
        with pytest.raises(StoppedError):
            table(relay.url, monaco_places(9), lambda: len(relay.paths) >= 4, table_size=2)
        assert len(relay.paths) == CONCURRENCY
        with pytest.raises(RoutingError, match=r"no answer within 0\.05 s"):
            table(relay.url, [CASINO], timeout=0.05)
    finally:
        released.set()
