"""Running the day: the time, drivers' news, new orders, and planning again."""

import pytest

from tests.support.addresses import HOUSES, deliveries_to, nominatim_url
from tests.support.line import figures, order, problem, stop, van
from tests.web.problems import BRIEFLY, east_and_west
from tests.web.visitor import expect

pytestmark = pytest.mark.slow


def run_until(visitor, day, time):
    visitor.solve(day)
    visitor.button("Run the day").click()
    visitor.await_outcome("Set the time")
    set_time(visitor, time)
    visitor.await_outcome(f"Set the time to {time}")


def set_time(visitor, time):
    visitor["#now"].fill(time)
    visitor["#now"].press("Enter")


def in_town():
    """One van, which leaves at 08:00 and is at A from 09:00 to 09:10."""
    depot, there = {"lat": 52.5, "lon": 13.4}, {"lat": 52.52, "lon": 13.4}
    bike = van(
        "bike", depot, depot, shift=["08:00", "12:00"], capacity={"kg": 50}, fixed_departure=True
    )
    first = order("A", None, stop(there, ["09:00", "10:00"], service="10 min"))
    return problem(
        first, vehicles=[bike], date="2027-03-02", timezone="Asia/Kolkata", options=BRIEFLY
    )


def test_stops_are_done_by_the_clock_or_by_hand(dispatcher):
    run_until(dispatcher, east_and_west(), "22")
    expect(dispatcher["#figures"]).to_contain_text("Stops done3 of 4")
    set_time(dispatcher, "15")
    dispatcher.await_outcome("A stop was done at 20 already")

    dispatcher.choose("B")
    dispatcher.button("Not done yet").click()
    dispatcher.await_outcome("Marked the delivery of B not done")
    assert figures(dispatcher.download(), "start") == [10, 32, 42]

    dispatcher.choose("C")
    dispatcher.button("Mark done").click()
    dispatcher.await_outcome("Marked the delivery of C done")
    assert dispatcher.tours()["east"] == "-A -C -B"
    expect(dispatcher.button("Delivery of C done")).to_be_visible()
    dispatcher.check_access()


def test_a_late_vehicle_shows_just_what_changed(dispatcher):
    day = east_and_west()
    day["orders"][2]["delivery"]["time_windows"] = [[0, 35]]
    run_until(dispatcher, day, "15")
    dispatcher.choose("east")
    dispatcher.page.get_by_label("Late by").fill("8")
    dispatcher.button("Report").click()

    dispatcher.await_outcome("Reported east 8 late", "1 more violation", "2 of 4 orders changed")
    expect(dispatcher["#findings .changed"]).to_have_text(
        [f"{name}8 later, on east." for name in "BC"]
    )
    dispatcher.page.get_by_label("Only tours that changed").check()
    expect(dispatcher[".vehicle b"]).to_have_text(["east"])
    dispatcher.check_access()

    set_time(dispatcher, "17")
    dispatcher.await_outcome("Set the time to 17")
    assert figures(dispatcher.download(), "start") == [10, 28, 38]


def test_a_breakdown_hands_the_load_over_where_the_vehicle_stands(dispatcher, server):
    run_until(dispatcher, east_and_west(), "15")
    dispatcher.choose("east")
    dispatcher.button("Broken down").click()
    dispatcher.await_outcome("Reported east broken down")
    expect(dispatcher["#findings .changed"]).to_have_text(
        [f"{name}From east to west." for name in "BC"]
    )

    dispatcher.button("Plan again").click()
    dispatcher.await_end()
    east, west = server.job(dispatcher.job_id)["solution"]["tours"]
    assert east["out_of_service"]
    assert [each["location"]["x"] for each in west["stops"] if each["type"] == "pickup"] == [
        115
    ] * 2
    dispatcher.page.reload()
    dispatcher.await_end()
    expect(dispatcher["#now"]).to_have_value("15")
    expect(dispatcher[".vehicle"].first).to_contain_text("Broken down")


def test_a_live_plan_is_changed_by_hand_but_for_what_is_aboard(visitor):
    day = east_and_west()
    day["orders"].append(order("P", 140, 150))
    run_until(visitor, day, "5")
    visitor.choose("B")
    visitor.button("Later").click()
    visitor.await_outcome("Moved B to stop 3 of east", "Cost +20")
    visitor.drag(visitor.button("Delivery of B").locator(".grip"), visitor[".vehicle"].nth(1))
    visitor.await_outcome("B is aboard east")

    visitor.choose("P")
    visitor.page.get_by_label("Move to").select_option("spare")
    visitor["#details"].get_by_role("button", name="Move", exact=True).click()
    visitor.await_outcome("Moved P to stop 1 of spare")
    visitor.button("+15").click()
    visitor.await_outcome("Set the time to 20")
    assert visitor.tours() == {"east": "-A -C -B", "west": "-W", "spare": "+P -P"}


def test_a_new_order_is_quoted_and_booked_into_a_slot(dispatcher):
    run_until(dispatcher, in_town(), "09:05")
    field = dispatcher.page.get_by_role("textbox", name="Not after")
    dispatcher.button("Add an order").click()
    dispatcher.page.get_by_label("Customer", exact=True).fill("<b>Ann</b>")
    dispatcher.page.get_by_label("Amount (kg)").fill("20")
    dispatcher.page.get_by_label("Pick up at", exact=True).fill("Start of bike")
    dispatcher.button("place to deliver to").click()
    dispatcher["#canvas"].click()
    field.fill("soon")
    dispatcher.button("Get quotes").click()
    expect(dispatcher["#quotes"]).to_contain_text("“soon” is not a time")

    field.fill("910")
    dispatcher.button("Get quotes").click()
    expect(dispatcher["#quotes"]).to_contain_text("Not as asked: cannot be reached in time")
    dispatcher.check_access()
    dispatcher.button("Book 10:30").click()

    dispatcher.await_outcome("Booked new-1 on bike")
    expect(dispatcher["#details"]).to_contain_text("Customer<b>Ann</b>Window10:30\N{EN DASH}11:00")
    *_, delivery, _ = dispatcher.download()["tours"][0]["stops"]
    assert delivery["start"] == "2027-03-02T10:30:00+05:30"
    assert delivery["location"] == pytest.approx({"lat": 52.51, "lon": 13.4}, abs=1e-3)


def test_an_order_that_no_quote_fits_is_planned_with_the_others(visitor):
    visitor.solve(east_and_west())
    visitor.button("Add an order").click()
    visitor.page.get_by_label("Order", exact=True).fill("A")
    visitor.page.get_by_label("Deliver to", exact=True).fill("200, 0")
    visitor.page.get_by_label("Not after").fill("50")
    visitor.button("Get quotes").click()
    expect(visitor["#quotes"]).to_have_text("There is an order A already.")

    visitor.page.get_by_label("Order", exact=True).fill("N")
    visitor.button("Get quotes").click()
    visitor.button("Plan again with this order").click()
    visitor.await_outcome("Planned again with N", "1 more violation")
    expect(visitor["#figures"]).to_contain_text("5 of 5")


def test_an_order_is_booked_by_its_address_on_a_day_of_addresses(visit, shared_service):
    service = shared_service("sqlite", workers=1, geocoder_url=nominatim_url(), geocoder_rate=100)
    visitor = visit(service.url)
    run_until(visitor, deliveries_to(HOUSES[:3]), "00:01")
    visitor.button("Add an order").click()
    visitor.page.get_by_label("Pick up at", exact=True).fill("Start of van")
    visitor.page.get_by_label("Deliver to", exact=True).fill(HOUSES[3])
    visitor.button("Get quotes").click()
    visitor.button("Book as asked").click()

    visitor.await_outcome("Booked new-1 on van")
    expect(visitor["#details"]).to_contain_text(f"Address{HOUSES[3]}Found as")


def test_a_delay_on_a_matrix_needs_no_position(visitor):
    fleet = [van(start={"index": 0})]
    matrix = {"durations": [[0, 30], [30, 0]]}
    run_until(visitor, problem(order("A", None, {"index": 1}), vehicles=fleet, matrix=matrix), "5")
    visitor.choose("van")
    visitor.button("Report").click()

    visitor.await_outcome("Reported van 15 late")
    assert figures(visitor.download(), "start") == [45]
