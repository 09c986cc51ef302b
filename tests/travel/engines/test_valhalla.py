"""Tables and paths from a real Valhalla."""

from itertools import compress, pairwise, product

import numpy as np
import polyline
import pytest

from app.travel.engines import connection
from app.travel.engines.cache import TableCache
from app.travel.engines.errors import RoutingError
from app.travel.engines.paths import street_paths
from app.travel.engines.table import road_table
from app.travel.engines.valhalla import COSTINGS, Valhalla, parse_url
from tests.support.roads import (
    AT_SEA,
    CASINO,
    ask_valhalla,
    is_table,
    monaco_places,
    osrm_url,
    relay_to,
    unused_port,
    valhalla_url,
)

pytestmark = pytest.mark.slow

AS_SHIPPED = (
    "--thor-source-to-target-algorithm=select_optimal",
    "--service-limits-auto-max-matrix-location-pairs=2500",
)
SHORT_WALKS = (
    "--service-limits-pedestrian-max-matrix-distance=1000",
    "--service-limits-pedestrian-max-distance=3000",
)


@pytest.fixture
def relay(monkeypatch):
    monkeypatch.setattr(connection, "PAUSES", (0,))
    with relay_to(valhalla_url()) as relay:
        yield relay


def table(url, places, profile=None, **settings):
    return road_table(Valhalla(url, **settings), profile, places)


def whole_table(places, costing="auto"):
    answer = ask_valhalla(
        valhalla_url(), "sources_to_targets", costing, sources=places, targets=places
    )
    cells = [[(c["time"], 1000 * c["distance"]) for c in r] for r in answer["sources_to_targets"]]
    return np.moveaxis(np.array(cells), 2, 0)


def assert_is_valhallas(found, places, costing="auto"):
    seconds, metres = whole_table(places, costing)
    np.testing.assert_allclose(found.durations, seconds, atol=1)
    np.testing.assert_allclose(found.distances, metres, atol=0.5)


@pytest.mark.parametrize("profile", COSTINGS)
def test_a_table_agrees_with_the_routes_of_its_profile(profile):
    places = monaco_places(12)
    found = table(valhalla_url(), places, profile, table_size=5)
    legs = ask_valhalla(valhalla_url(), "route", COSTINGS[profile], locations=places)["trip"][
        "legs"
    ]
    for leg, cell in zip(legs, pairwise(range(12)), strict=True):
        assert found.durations[cell] == pytest.approx(leg["summary"]["time"], abs=1.5)
        assert found.distances[cell] == pytest.approx(1000 * leg["summary"]["length"], abs=10)


def test_tiles_shrink_to_the_limit_of_a_server_as_it_is_shipped():
    places = monaco_places(60)
    found = table(valhalla_url(*AS_SHIPPED), places, table_size=400)
    np.testing.assert_allclose(found.durations, whole_table(places)[0], atol=1)


def test_one_place():
    assert table(valhalla_url(), [CASINO]).durations.tolist() == [[0]]


def test_one_more_place_costs_a_row_and_a_column_which_are_as_in_a_whole_table(relay, tmp_path):
    places, settings = monaco_places(101), {"cache": TableCache(tmp_path, 0), "table_size": 400}
    table(relay.url, places[:100], **settings)
    relay.bodies.clear()
    assert_is_valhallas(table(relay.url, places, **settings), places)
    located, *tables = relay.bodies
    assert len(located["locations"]) == 1
    pairs = [
        product(*({str(p) for p in t[side]} for side in ("sources", "targets"))) for t in tables
    ]
    assert sum(len(list(own)) for own in pairs) == 101**2 - 100**2


def test_each_profile_has_a_cache_of_its_own_under_either_name(relay, tmp_path):
    places, cache = monaco_places(4), TableCache(tmp_path, 0)
    table(relay.url, places, "car", cache=cache)
    assert_is_valhallas(table(relay.url, places, "foot", cache=cache), places, "pedestrian")
    relay.paths.clear()
    assert_is_valhallas(table(relay.url, places, "auto", cache=cache), places)
    assert relay.paths == []


def test_places_off_the_map_get_a_cause_and_spoil_nothing():
    offshore, poles = (7.43, 43.68), [(0, 90), (180, -90)]
    found = table(valhalla_url(), [*monaco_places(3), offshore, AT_SEA, CASINO[::-1], *poles])
    nowhere = "has no road near it on the map"
    assert found.off_map == {
        3: "is 4.8 km from the nearest road on the map",
        4: nowhere,
        5: f"{nowhere}; latitude and longitude seem to be swapped",
        6: nowhere,
        7: nowhere,
    }
    assert np.isfinite(found.durations).sum() == np.isfinite(found.durations[:3, :3]).sum() == 9


def test_a_generous_max_snap_reaches_beyond_the_servers_default():
    found = table(valhalla_url(), [CASINO, AT_SEA], max_snap=60_000)
    assert found.off_map == {} and np.isfinite(found.durations).all()


def test_only_the_pairs_beyond_the_servers_reach_are_missing(tmp_path):
    places = monaco_places(30)
    north, east = (np.subtract.outer(side, side) for side in np.array(places).T[::-1])
    apart = 111_320 * np.hypot(north, east * np.cos(np.radians(43.74)))
    url = valhalla_url(*SHORT_WALKS)
    for _ in ("fetched", "cached"):
        found = table(url, places, "foot", cache=TableCache(tmp_path, 0))
        assert found.exceeds_reach and found.off_map == {}
        assert np.isinf(found.durations[apart > 1001]).all() and (apart > 1001).sum() > 100
    for place, row, near in zip(places, found.durations, apart < 999, strict=True):
        ends = {"sources": [place], "targets": list(compress(places, near))}
        [real] = ask_valhalla(url, "sources_to_targets", "pedestrian", **ends)["sources_to_targets"]
        assert row[near].tolist() == [np.inf if c["time"] is None else c["time"] for c in real]


@pytest.fixture(scope="module")
def islands(tmp_path_factory):
    """Three roads of 11 km from west to east, with 50 km of sea between one and the next."""
    extract = tmp_path_factory.mktemp("islands") / "islands.osm"
    nodes = "".join(
        f'<node id="{2 * road + end + 1}" lat="{10.1 + road / 2}" lon="{20.2 + end / 10}"/>'
        for road, end in product(range(3), range(2))
    )
    ways = "".join(
        f'<way id="{road + 1}"><nd ref="{2 * road + 1}"/><nd ref="{2 * road + 2}"/>'
        '<tag k="highway" v="primary"/></way>'
        for road in range(3)
    )
    extract.write_text(f'<osm version="0.6">{nodes}{ways}</osm>')
    return valhalla_url(extract=extract)


def test_unconnected_regions_keep_their_own_roads(islands):
    places = [(20.21 + n / 400, 10.1 + n % 3 / 2) for n in range(30)]
    with relay_to(islands) as relay:
        found = table(relay.url, places)
    island, lon = np.arange(30) % 3, np.array(places)[:, 0]
    connected = island[:, None] == island
    np.testing.assert_array_equal(np.isfinite(found.durations), connected)
    along = 109_500 * np.abs(lon[:, None] - lon)
    np.testing.assert_allclose(found.distances[connected], along[connected], rtol=0.01)
    assert (found.off_map, found.exceeds_reach) == ({}, False)
    assert len(relay.paths) < 60, "the requests should go by regions, not by pairs"


@pytest.mark.parametrize(("flags", "profile"), [((), "car"), (SHORT_WALKS, "foot")])
def test_a_long_tour_is_joined_from_routes_that_the_server_takes(flags, profile):
    tour = monaco_places(45)
    [path] = street_paths(Valhalla(valhalla_url(*flags)), profile, [tour])
    legs = [
        ask_valhalla(valhalla_url(), "route", COSTINGS[profile], locations=leg)["trip"]["legs"][0]
        for leg in pairwise(tour)
    ]
    streets = {point for leg in legs for point in polyline.decode(leg["shape"], 6, geojson=True)}
    assert set(path) == streets and len(streets) > 300


def test_a_tour_that_never_moves_is_still_a_line():
    [[first, second]] = street_paths(Valhalla(valhalla_url()), None, [[CASINO, CASINO]])
    assert first == second == pytest.approx(CASINO, abs=1e-3)


@pytest.mark.parametrize(
    ("status", "answer", "message"),
    [
        (503, "", "Valhalla is unavailable after 3 attempts: HTTP 503"),
        (400, {"error_code": 125, "error": "No costing"}, "Valhalla refused a request: No costing"),
        (400, {"error_code": 150, "error": "Exceeded max locations: 0"}, "Exceeded max locations"),
        (400, {"error_code": 154, "error": "Too far"}, "Too far"),
        (404, "<html>", "HTTP 404"),
        (200, {"sources_to_targets": []}, "not a table"),
        (200, {"sources_to_targets": {"durations": [[0]], "distances": [[0]]}}, "wrong size"),
    ],
)
def test_lasting_failures_are_named(relay, status, answer, message):
    relay.tamper = lambda path, real: (status, answer) if is_table(path) else (200, real)
    with pytest.raises(RoutingError, match=message):
        table(relay.url, monaco_places(3))


def test_a_shape_that_is_cut_short_is_no_route(relay):
    relay.tamper = lambda *_: (200, {"trip": {"legs": [{"shape": "s||lrAopl"}]}})
    with pytest.raises(RoutingError, match="not a route"):
        street_paths(Valhalla(relay.url), None, [monaco_places(2)])


def test_a_server_of_the_other_kind_is_refused():
    with pytest.raises(RoutingError, match=r"^Valhalla"):
        table(osrm_url(), [CASINO])


def test_a_server_that_is_down_is_reported_without_its_password():
    url = parse_url(f"http://user:secret@127.0.0.1:{unused_port()}/")
    with pytest.raises(RoutingError, match="Valhalla is unavailable") as caught:
        table(url, [CASINO])
    assert "secret" not in str(caught.value)
