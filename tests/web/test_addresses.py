"""A sheet of addresses, against a real Nominatim."""

import pytest

from tests.support.addresses import DEPOT, HOUSES, NOWHERE, UNKNOWN_NUMBER, nominatim_url
from tests.web.conftest import SCREENS
from tests.web.sheets import enter, field, give, plan
from tests.web.visitor import expect

pytestmark = pytest.mark.slow


def sheet_of(*addresses):
    return "id;address\n" + "".join(f"M{n};{each}\n" for n, each in enumerate(addresses))


@pytest.mark.parametrize("screen", SCREENS)
def test_doubtful_addresses_are_corrected_in_place_and_for_good(visit, shared_service, screen):
    service = shared_service("sqlite", workers=1, geocoder_url=nominatim_url(), geocoder_rate=100)
    visitor = visit(service.url, **SCREENS[screen])
    sheet = sheet_of(HOUSES[0], UNKNOWN_NUMBER, NOWHERE)
    give(visitor, sheet)
    enter(visitor, {"Starts at": "Garage Inconnu"})
    plan(visitor, verdict="Failed")
    field(visitor, "Address of the fleet").fill(DEPOT)
    plan(visitor, "Plan with the corrections")

    expect(visitor["#addresses summary"]).to_contain_text("1 not found1 doubtful")
    visitor.check_access()
    visitor.button("Run sheets").click()
    expect(visitor[".run-sheet .caution"]).to_contain_text("the street only")
    visitor.button("Close").click()
    field(visitor, "Address of M1").fill("43.7351, 7.4208")
    field(visitor, "Address of M2").fill(HOUSES[1])
    corrected = plan(visitor, "Plan with the corrections")

    places = [order["delivery"]["location"] for order in corrected["orders"]]
    pinned = {"address": UNKNOWN_NUMBER, "lat": 43.7351, "lon": 7.4208}
    assert places == [{"address": HOUSES[0]}, pinned, {"address": HOUSES[1]}]
    expect(visitor["#figures"]).to_contain_text("3 of 3")
    expect(visitor["#addresses"]).to_be_hidden()

    visitor.open(service.url)
    give(visitor, sheet)
    expect(visitor["#sheet-remarks"]).to_contain_text(f"{NOWHERE} → {HOUSES[1]}")
    assert plan(visitor)["orders"] == corrected["orders"]
    visitor.page.get_by_role("link", name="New plan").click()
    visitor.button("Forget these corrections").click()
    expect(visitor["#sheet-remarks"]).not_to_contain_text(NOWHERE)


def test_the_lookup_shows_its_progress(visit, start_service):
    service = start_service(workers=1, geocoder_url=nominatim_url(), geocoder_rate=0.2).ready()
    visitor = visit(service.url, **SCREENS["phone"])
    give(visitor, sheet_of(*HOUSES))
    enter(visitor, {"Starts at": DEPOT})
    plan(visitor, verdict="Looking up addresses")

    expect(visitor["#lookups"]).to_contain_text("of 9 addresses looked up")
    visitor.check_access()
    visitor.button("Stop").click()
    expect(visitor["#lookups"]).to_have_count(0)
