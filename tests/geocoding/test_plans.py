"""Addresses in each kind of location, against a real Nominatim."""

from dataclasses import replace

import pytest

from app.formats.geojson import to_geojson
from app.planning.context import Context
from app.planning.evaluate import evaluate
from app.planning.live.quotes import find_quotes
from app.planning.solve import solve
from app.schema.faults import InvalidProblem
from app.schema.limits import Limits
from app.schema.problem import Evaluation, Problem
from app.schema.quotes import QuoteRequest
from app.schema.reading import validate
from tests.geocoding.conftest import asked
from tests.support.addresses import (
    AMBIGUOUS,
    AREA,
    DEPOT,
    HOUSES,
    NOWHERE,
    UNKNOWN_NUMBER,
    at,
    deliveries_to,
)

pytestmark = pytest.mark.slow


def answer(data, geocoder):
    model, work = Problem, solve
    if "tours" in data:
        model, work = Evaluation, evaluate
    elif "quote" in data:
        model, work = QuoteRequest, find_quotes
    request = validate(model, data, Limits())
    return work(request, context=Context(geocoder=geocoder)).model_dump(mode="json")


def refusal(data, geocoder):
    with pytest.raises(InvalidProblem) as raised:
        answer(data, geocoder)
    [fault] = raised.value.faults
    return fault


def places(solution):
    stops = (stop for tour in solution["tours"] for stop in tour["stops"])
    return {stop["order"]: stop["location"] for stop in stops if "order" in stop}


def reasons(solution):
    return {entry["order"]: entry["reason"] for entry in solution["unassigned"]}


def doubts(solution):
    return [warning for warning in solution["warnings"] if "is taken to be" in warning]


def test_houses_are_planned_as_their_coordinates_would_be(geocoder):
    problem = deliveries_to(HOUSES)
    solution = answer(problem, geocoder)
    found = places(solution)
    for number, address in enumerate(HOUSES):
        house, street = address.removesuffix(", Monaco").split(" ", 1)
        assert (found[number]["address"], found[number]["precision"]) == (address, "house")
        assert f"{house}, {street}" in found[number]["matched"]
    assert doubts(solution) == [] and not any("doubt" in each for each in found.values())
    assert (found[0]["lat"], found[0]["lon"]) == pytest.approx((43.7433, 7.4317), abs=2e-4)

    depot = solution["tours"][0]["stops"][0]["location"]
    problem["vehicles"][0] |= {"start": depot, "end": depot}
    for order in problem["orders"]:
        order["delivery"]["location"] = found[order["id"]]
    assert answer(problem, None)["tours"] == solution["tours"]


def test_each_address_is_asked_once_however_it_is_typed(geocoder, relay):
    typed = [
        "6 Rue Imberty, Monaco",
        " 6  RUE IMBERTY,,\r\nmonaco\u200b",
        "6 Rue Imberty, Apt. 4b, Monaco",
    ]
    problem = deliveries_to([*typed, "#N/A", "43.73, 7.42", HOUSES[0]])
    problem["orders"][-1]["delivery"]["location"] |= {"lat": 43.74, "lon": 7.42}
    solution = answer(problem, geocoder)
    assert asked(relay) == [DEPOT, typed[0]]
    assert [places(solution)[number]["address"] for number in range(3)] == typed
    assert reasons(solution) == {3: "address_not_found", 4: "address_not_found"}
    assert places(solution)[5] == {"lat": 43.74, "lon": 7.42, "address": HOUSES[0]}


@pytest.mark.parametrize(
    ("address", "precision", "doubt"),
    [
        ("Rue Grimaldi, Monaco", "street", "Only the street was found."),
        (UNKNOWN_NUMBER, "street", "Only the street was found, not number 999."),
        (AMBIGUOUS, "house", "Another match lies"),
        ("Rue Grimaldi", "street", "Roquebrune"),
        ("6 Rue Imberty, 75001", "house", "not 75001"),
    ],
)
def test_a_doubtful_match_is_served_and_reported(geocoder, address, precision, doubt):
    for _ in ("asked", "remembered"):
        solution = answer(deliveries_to([address, address]), geocoder)
        location, [warning] = places(solution)[0], doubts(solution)
        assert location["precision"] == precision and doubt in location["doubt"]
        assert warning.startswith(f"Order 0 and 1 more: '{address}'")
        assert location["matched"] in warning and location["doubt"] in warning


def test_an_order_that_is_not_found_is_left_out_and_off_the_map(geocoder):
    data = deliveries_to([HOUSES[0], NOWHERE, AREA, HOUSES[1]])
    data["orders"][1]["pickup"] = at(HOUSES[2])
    data["orders"][3]["skills"] = ["crane"]
    problem = validate(Problem, data, Limits())
    solution = solve(problem, context=Context(geocoder=geocoder))
    unknown, area, unskilled = solution.unassigned
    assert (unknown.reason, area.reason) == ("address_not_found",) * 2
    assert f"Its delivery, '{NOWHERE}', was not found" in unknown.detail
    assert unknown.pickup.lat and unknown.delivery.lat is None
    assert area.delivery.precision == "area" and area.delivery.matched in area.detail
    assert solution.cost == answer(deliveries_to(HOUSES[:1]), geocoder)["cost"]

    features = to_geojson(problem, solution).features
    drawn = [f.geometry.coordinates for f in features if f.properties["kind"] == "unassigned"]
    assert drawn == [(each.lon, each.lat) for each in (unknown.pickup, unskilled.delivery)]


def test_a_problem_of_which_nothing_is_found_has_no_tours(geocoder):
    solution = answer(deliveries_to([NOWHERE], vehicles=[{"id": "van"}]), geocoder)
    assert (solution["tours"], reasons(solution)) == ([], {0: "address_not_found"})


@pytest.mark.parametrize("algorithm", ["auto", "nrpa"])
@pytest.mark.parametrize(
    ("relation", "left_out"),
    [
        ("same_vehicle", {0: "address_not_found"}),
        ("all_or_none", {0: "address_not_found", 1: "relation"}),
        ("one_of", {0: "alternative"}),
    ],
)
def test_relations_hold_for_an_order_that_is_not_found(geocoder, relation, left_out, algorithm):
    problem = deliveries_to(
        [NOWHERE, *HOUSES[:2]], relations=[{"type": relation, "orders": [0, 1]}]
    )
    problem["options"]["algorithm"] = algorithm
    problem["initial_tours"] = [{"vehicle": "van", "stops": [{"type": "delivery", "order": 0}]}]
    assert reasons(answer(problem, geocoder)) == left_out


def test_countries_narrow_the_search_and_have_their_own_matches(geocoder):
    problem = deliveries_to(HOUSES[:1], vehicles=[{"id": "van"}])
    assert reasons(answer(problem, geocoder)) == {}
    assert reasons(answer(problem, replace(geocoder, countries=("de", "gb")))) != {}


def test_a_vehicle_that_is_not_found_is_refused_before_the_orders_are_asked_for(geocoder, relay):
    fault = refusal(deliveries_to(HOUSES, vehicles=[{"id": 1, "end": {"address": AREA}}]), geocoder)
    assert (fault.pointer, asked(relay)) == ("/vehicles/0/end/address", [AREA])
    assert "Only an area" in fault.detail


def test_an_order_that_cannot_be_left_out_must_be_found(geocoder):
    stops = [{"type": "delivery", "order": 0}]
    locked = deliveries_to([NOWHERE], vehicles=[{"id": "van", "locked": stops}])
    given = deliveries_to([NOWHERE], tours=[{"vehicle": "van", "stops": stops}])
    aboard = deliveries_to([NOWHERE])
    aboard["live"] = {"now": 1, "tours": answer(deliveries_to(HOUSES[:1]), geocoder)["tours"]}
    for problem, cause in [(locked, "locked"), (given, "`tours`"), (aboard, "aboard")]:
        fault = refusal(problem, geocoder)
        assert fault.pointer == "/orders/0/delivery/location/address" and cause in fault.detail


def test_reloads_and_breaks_have_addresses_and_a_solution_can_be_sent_back(geocoder):
    problem = deliveries_to(HOUSES[:2])
    lunch = {"duration": 60, "time_windows": [[0, 300]]} | at(HOUSES[2])
    problem["vehicles"][0] |= {"capacity": 1, "reloads": [at(HOUSES[3])], "breaks": [lunch]}
    for order in problem["orders"]:
        order["amount"] = 1
    solution = answer(problem, geocoder)
    stops = {stop["type"]: stop["location"] for stop in solution["tours"][0]["stops"]}
    assert "Turbie" in stops["break"]["matched"] and "Imberty" in stops["reload"]["matched"]
    assert answer(problem | {"tours": solution["tours"]}, geocoder)["tours"] == solution["tours"]
    again = answer(problem | {"initial_tours": solution["tours"]}, geocoder)
    assert (again["cost"], again["warnings"]) == (solution["cost"], solution["warnings"])


def test_a_live_day_asks_only_for_what_is_new(geocoder, relay):
    problem = deliveries_to([*HOUSES[:2], UNKNOWN_NUMBER])
    morning = answer(problem, geocoder)
    relay.paths.clear()
    problem["orders"] += [{"id": 3, "pickup": at(HOUSES[2])}, {"id": 4, "pickup": at(NOWHERE)}]
    report = {"vehicle": "van", "done": [], "position": {"address": HOUSES[3]}}
    problem["live"] = {"now": 30, "tours": morning["tours"], "reports": [report]}
    later = answer(problem, replace(geocoder, databases=()))
    assert asked(relay) == [HOUSES[3], HOUSES[2], NOWHERE]
    assert (set(places(later)), reasons(later)) == ({0, 1, 2, 3}, {4: "address_not_found"})
    assert "Imberty" in later["tours"][0]["positions"][0]["location"]["matched"]
    assert doubts(later) == doubts(morning) != []

    problem["live"] = {"now": 10_000, "tours": later["tours"]}
    assert all(stop["done"] for stop in answer(problem, geocoder)["tours"][0]["stops"])


def test_a_quote_tells_of_its_address(geocoder):
    problem = deliveries_to([UNKNOWN_NUMBER, NOWHERE], live={"now": 0, "tours": []})
    doubtful = answer(problem | {"quote": {"order": 0}}, geocoder)
    assert doubtful["quotes"][0]["vehicle"] == "van" and "not number 999" in doubts(doubtful)[0]
    unknown = answer(problem | {"quote": {"order": 1, "slots": [[0, 900], [0, 9]]}}, geocoder)
    assert [quote["reason"] for quote in unknown["quotes"]] == ["address_not_found"] * 2
