"""Names, addresses and units, and finding things by them."""

import re

import pytest

from tests.support.line import order, problem, stop, van
from tests.web.problems import BRIEFLY, along_a_road
from tests.web.visitor import expect

pytestmark = pytest.mark.slow


def with_customers(**fields):
    """A kilometre north, and another."""
    bakery = stop({"lat": 52.509, "lon": 13.4, "address": "Torstraße 1"}, [0, 3600], service=3000)
    hotel = stop({"lat": 52.518, "lon": 13.4, "address": "Parkweg 2"}, service=3000)
    orders = (
        order("B-101", None, bakery, meta={"Customer": "Bäckerei Süß", "phone": "030 555"}),
        order("B-102", None, hotel, meta={"name": "Hotel Adler"}),
    )
    fleet = [van(start={"lat": 52.5, "lon": 13.4}, fixed_departure=True)]
    return problem(*orders, vehicles=fleet, name="<i>Tuesday</i>", options=BRIEFLY) | fields


def test_a_plan_shows_its_name_customers_addresses_and_units(dispatcher):
    dispatcher.solve(with_customers(objective="distance"))

    expect(dispatcher["#verdict h2"]).to_have_text("<i>Tuesday</i>")
    expect(dispatcher.page).to_have_title("<i>Tuesday</i> · Tourwright")
    expect(dispatcher["#figures dd"].first).to_have_text("2 km")
    expect(dispatcher[".stop em"]).to_have_text(
        ["Bäckerei Süß, Torstraße 1", "Hotel Adler, Parkweg 2"]
    )
    assert dispatcher[".axis span"].count() >= 3
    dispatcher.button("Delivery of B-101").click()
    expect(dispatcher["#details"]).to_contain_text(
        re.compile("CustomerBäckerei SüßAddressTorstraße 1.*Slack58 min")
    )
    dispatcher.check_access()
    dispatcher.page.emulate_media(color_scheme="dark")
    dispatcher.check_access()


def test_find_matches_any_part_of_an_id_a_name_or_an_address(dispatcher):
    dispatcher.solve(with_customers())
    for query, names in {
        "b-10": ["B-101", "B-102"],
        "suss backerei": ["B-101"],
        "555": ["B-101"],
        "VAN": ["van"],
        " parkweg ": ["B-102"],
    }.items():
        dispatcher["#find"].fill(query)
        expect(dispatcher["#found b"]).to_have_text(names)
    dispatcher.check_access()
    dispatcher["#find"].press("Enter")
    expect(dispatcher["#details h3"]).to_have_text("Order B-102")

    dispatcher["#find"].fill("Meyer")
    expect(dispatcher["#found-note"]).to_have_text("No order or vehicle matches “Meyer”.")


def test_a_refused_problem_has_no_plan_beside_it(dispatcher):
    dispatcher.solve(along_a_road())
    dispatcher.submit({"orders": []})

    expect(dispatcher["#faults"]).to_contain_text("vehicles")
    expect(dispatcher["#verdict"]).to_be_hidden()
    expect(dispatcher["#plan"]).to_be_hidden()
    dispatcher.check_access()
    dispatcher.page.go_back()
    expect(dispatcher["#verdict"]).to_be_visible()
