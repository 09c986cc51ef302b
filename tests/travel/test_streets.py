"""Whole problems on Monaco's streets."""

import time
from itertools import pairwise

import pytest

from app.planning.context import Context
from app.planning.evaluate import evaluate
from app.planning.solve import solve
from app.schema.faults import InvalidProblem
from app.schema.limits import Limits
from app.schema.problem import Evaluation, Problem
from app.schema.reading import validate
from app.travel.engines import connection
from app.travel.engines.osrm import Osrm
from app.travel.streets import Streets
from tests.support.roads import (
    AT_SEA,
    CASINO,
    ask_osrm,
    deliveries,
    lat_lon,
    monaco_places,
    osrm_url,
    relay_to,
)


def on_streets(**urls):
    return Context(router=Streets(Osrm(urls or {"car": osrm_url()})))


def solved(problem, context=None):
    return solve(validate(Problem, problem, Limits()), context=context or on_streets())


def places_of(tour):
    return [(stop.location.lon, stop.location.lat) for stop in tour.stops if stop.location]


def test_a_tour_has_osrms_own_figures_and_path():
    solution = solved(deliveries(monaco_places(120), geometry=True))
    assert (solution.travel_source, solution.unassigned, solution.warnings) == ("osrm", [], [])
    [tour] = solution.tours
    query = "overview=full&geometries=geojson&continue_straight=false"
    [real] = ask_osrm(osrm_url(), "route", places_of(tour), query)["routes"]
    legs = [after.arrival - before.departure for before, after in pairwise(tour.stops)]
    assert legs == pytest.approx([leg["duration"] for leg in real["legs"]], abs=0.11)
    assert tour.distance == pytest.approx(real["distance"], rel=0.002)
    assert set(tour.geometry.coordinates) == set(map(tuple, real["geometry"]["coordinates"]))


@pytest.mark.parametrize("profile", [None, "car"])
def test_traffic_slows_osrms_times(profile):
    problem = deliveries(monaco_places(1))
    problem["vehicles"][0]["profile"] = profile
    [normal] = solved(problem).tours
    [slowed] = solved(
        problem | {"traffic": [{"from": 0, "speed_factor": 0.5, "profile": "car"}]}
    ).tours
    assert slowed.travel_time == pytest.approx(2 * normal.travel_time)
    assert slowed.distance == normal.distance


def test_the_path_leads_through_reloads_and_breaks():
    first, second, canteen = monaco_places(3)
    problem = deliveries([first, second], geometry=True)
    problem["orders"] = [order | {"amount": 1} for order in problem["orders"]]
    problem["vehicles"][0] |= {
        "capacity": 1,
        "reloads": [{"location": lat_lon(CASINO)}],
        "breaks": [{"duration": 60, "location": lat_lon(canteen)}],
    }
    [tour] = solved(problem).tours
    assert sorted(places_of(tour)) == sorted([first, second, canteen, *[CASINO] * 3])
    query = "overview=full&geometries=geojson&continue_straight=false"
    [real] = ask_osrm(osrm_url(), "route", places_of(tour), query)["routes"]
    assert tour.distance == pytest.approx(real["distance"], rel=0.002)
    assert set(tour.geometry.coordinates) == set(map(tuple, real["geometry"]["coordinates"]))


@pytest.mark.parametrize("on_infeasible", ["violate", "drop"])
def test_case_16_a_stop_that_osrm_would_move_by_50_km_is_unreachable(on_infeasible):
    problem = deliveries([*monaco_places(3), AT_SEA, CASINO[::-1]])
    solution = solved(problem | {"on_infeasible": on_infeasible})
    assert {stop.order for stop in solution.tours[0].stops} == {None, 0, 1, 2}
    at_sea, swapped = solution.unassigned
    assert [(left.order, left.reason) for left in solution.unassigned] == [
        (3, "unreachable"),
        (4, "unreachable"),
    ]
    assert "is 49." in at_sea.detail and "swapped" not in at_sea.detail
    assert "latitude and longitude seem to be swapped" in swapped.detail


def test_a_stop_without_a_route_loses_only_its_own_order():
    def cut_off_the_first_place(_, answer):
        for row in answer["durations"][1:]:
            row[0] = None
        return 200, answer

    with relay_to(osrm_url()) as relay:
        relay.tamper = cut_off_the_first_place
        solution = solved(deliveries(sorted(monaco_places(4))), on_streets(car=relay.url))
    [left_out] = solution.unassigned
    assert (left_out.order, left_out.reason) == (0, "unreachable")
    assert "No road leads" in left_out.detail


def test_a_vehicle_off_the_map_is_named_and_another_takes_over():
    problem = deliveries(monaco_places(3))
    problem["vehicles"].insert(0, {"id": "lost", "start": lat_lon(CASINO[::-1])})
    solution = solved(problem)
    assert [tour.vehicle for tour in solution.tours] == ["van"]
    [warning] = solution.warnings
    assert warning.startswith("Vehicle 'lost' cannot be used.") and "swapped" in warning


@pytest.mark.slow
def test_each_profile_is_timed_and_drawn_by_its_own_server():
    urls = {"car": osrm_url(), "foot": osrm_url(profile="foot")}
    problem = deliveries(monaco_places(2), geometry=True)
    problem["vehicles"].append({"id": "walker", "start": lat_lon(CASINO), "profile": "foot"})
    problem["tours"] = [
        {"vehicle": vehicle, "stops": [{"type": "delivery", "order": order}]}
        for order, vehicle in enumerate(["van", "walker"])
    ]
    plan = evaluate(validate(Evaluation, problem, Limits()), context=on_streets(**urls))
    for tour, url in zip(plan.tours, urls.values(), strict=True):
        query = "overview=full&geometries=geojson&continue_straight=false"
        [real] = ask_osrm(url, "route", places_of(tour), query)["routes"]
        assert tour.travel_time == pytest.approx(real["duration"], abs=0.3)
        assert set(tour.geometry.coordinates) == set(map(tuple, real["geometry"]["coordinates"]))


def test_tours_outlive_a_failure_to_draw_them(monkeypatch):
    monkeypatch.setattr(connection, "PAUSES", (0,))
    with relay_to(osrm_url()) as relay:
        relay.tamper = lambda path, answer: (503 if "/route/" in path else 200, answer)
        solution = solved(deliveries(monaco_places(3), geometry=True), on_streets(car=relay.url))
    assert [tour.geometry for tour in solution.tours] == [None]
    [warning] = solution.warnings
    assert "missing their `geometry`" in warning and "HTTP 503" in warning


def test_waiting_for_osrm_does_not_use_up_the_time_limit():
    with relay_to(osrm_url()) as relay:
        relay.tamper = lambda _, answer: (time.sleep(0.6) or 200, answer)
        solution = solved(deliveries(monaco_places(3), time_limit=0.5), on_streets(car=relay.url))
    assert solution.search.stopped_by != "time_limit"


def test_geometry_is_refused_without_streets():
    with pytest.raises(InvalidProblem, match=r"/options/geometry: .*TOURWRIGHT_OSRM_URL"):
        solved(deliveries([CASINO], geometry=True), Context())
    with pytest.raises(InvalidProblem, match=r"/options/geometry: .*`lat` and `lon`"):
        solved(Problem.example | {"options": {"geometry": True}})
