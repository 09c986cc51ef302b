"""A real service with a real Valhalla behind it."""

import numpy as np
import polyline
import pytest

from app.travel.engines.valhalla import COSTINGS
from tests.support.roads import (
    AT_SEA,
    CASINO,
    ask_valhalla,
    deliveries,
    lat_lon,
    monaco_places,
    relay_to,
    valhalla_url,
)

pytestmark = pytest.mark.slow

CAP_D_AIL = (7.349395, 43.715032)  # 7 km from the casino, where the map ends


@pytest.fixture(scope="module")
def relay():
    with relay_to(valhalla_url("--service-limits-pedestrian-max-matrix-distance=5000")) as relay:
        yield relay


@pytest.fixture(scope="module")
def service(shared_service, relay):
    return shared_service("sqlite", workers=1, valhalla_url=relay.url, valhalla_wait=1)


def real_route(relay, places, profile):
    trip = ask_valhalla(relay.upstream, "route", COSTINGS[profile], locations=places)["trip"]
    shapes = (polyline.decode(leg["shape"], 6, geojson=True) for leg in trip["legs"])
    return trip["summary"], [point for shape in shapes for point in shape]


def vroom_request(places, *profiles):
    return {
        "vehicles": [
            {"id": number, "start": CASINO, "profile": profile, "max_tasks": 1}
            for number, profile in enumerate(profiles)
        ],
        "jobs": [{"id": number, "location": place} for number, place in enumerate(places)],
        "options": {"g": True},
    }


def test_each_vehicle_of_a_mixed_fleet_has_the_times_and_streets_of_its_profile(service, relay):
    problem = deliveries([*monaco_places(5), AT_SEA], geometry=True)
    [van] = problem["vehicles"]
    problem["vehicles"] = [van | {"id": p, "profile": p, "capacity": 1} for p in COSTINGS]
    problem["orders"] = [order | {"amount": 1} for order in problem["orders"]]
    solution = service.job(service.submit(problem | {"on_infeasible": "drop"}), 60)["solution"]

    assert (solution["travel_source"], len(solution["tours"])) == ("valhalla", 5)
    [left_out] = solution["unassigned"]
    assert left_out["reason"] == "unreachable" and "no road near it" in left_out["detail"]
    for tour in solution["tours"]:
        places = [(stop["location"]["lon"], stop["location"]["lat"]) for stop in tour["stops"]]
        real, path = real_route(relay, places, tour["vehicle"])
        assert tour["travel_time"] == pytest.approx(real["time"], abs=3)
        assert tour["distance"] == pytest.approx(1000 * real["length"], abs=20)
        assert set(map(tuple, tour["geometry"]["coordinates"])) == set(path)


def test_so_has_each_vehicle_of_a_vroom_request(service, relay):
    request = vroom_request([*monaco_places(2), AT_SEA], "car", "pedestrian")
    answer = service.client.post("/vroom", json=request).json()
    assert answer["code"] == 0, answer
    assert [job["id"] for job in answer["unassigned"]] == [2]
    for route, profile in zip(answer["routes"], ["car", "foot"], strict=True):
        real, path = real_route(relay, [step["location"] for step in route["steps"]], profile)
        assert route["duration"] == pytest.approx(real["time"], abs=2)
        assert route["distance"] == pytest.approx(1000 * real["length"], abs=10)
        drawn = polyline.decode(route["geometry"], geojson=True)
        for extreme in (np.min, np.max):
            assert extreme(drawn, axis=0) == pytest.approx(extreme(path, axis=0), abs=2e-5)


def test_an_order_beyond_a_walkers_reach_goes_to_the_van(service):
    problem = deliveries([CAP_D_AIL])
    problem["vehicles"].insert(0, {"id": "walker", "start": lat_lon(CASINO), "profile": "foot"})
    solution = service.client.post("/v1/solve", json=problem).json()
    assert [tour["vehicle"] for tour in solution["tours"]] == ["van"]
    [warning] = solution["warnings"]
    assert "farther apart than Valhalla allows for profile 'foot'" in warning

    answer = service.client.post("/vroom", json=vroom_request([CAP_D_AIL], "foot")).json()
    assert answer["code"] == 3 and "max_matrix_distance" in answer["error"]


def test_an_unknown_profile_is_refused_with_those_that_there_are(service):
    problem = deliveries(monaco_places(1))
    problem["vehicles"][0]["profile"] = "boat"
    cause = "Valhalla has no profile 'boat', only 'car', 'truck', 'bicycle', 'foot', 'scooter'"
    [fault] = service.client.post("/v1/jobs", json=problem).json()["errors"]
    assert fault["pointer"] == "/vehicles/0/profile" and cause in fault["detail"]
    answer = service.client.post("/vroom", json=vroom_request([CASINO], "boat")).json()
    assert answer["code"] == 2 and cause in answer["error"]


def test_too_many_places_are_refused_before_the_router_is_asked(service, relay):
    relay.paths.clear()
    places = monaco_places(20_000)
    for route in ("/v1/jobs", "/v1/solve"):
        answer = service.client.post(route, json=deliveries(places))
        assert answer.status_code == 422
        assert "TOURWRIGHT_MAX_MATRIX_CELLS" in answer.json()["errors"][0]["detail"]
    answer = service.client.post("/vroom", json=vroom_request(places, "car")).json()
    assert answer["code"] == 4 and "TOURWRIGHT_MAX_MATRIX_CELLS" in answer["error"]
    assert relay.paths == []


def test_when_it_is_down_a_job_waits_and_a_request_does_not(service, relay, monkeypatch):
    monkeypatch.setattr(relay, "tamper", lambda *_: (502, ""))
    problem = deliveries(monaco_places(3, seed=2))
    answer = service.client.post("/v1/solve", json=problem)
    assert answer.status_code == 503 and "3 attempts: HTTP 502" in answer.json()["detail"]
    assert "1 s (TOURWRIGHT_VALHALLA_WAIT)" in service.job(service.submit(problem), 30)["error"]
