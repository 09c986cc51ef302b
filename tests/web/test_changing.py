"""Moving stops, pinning, improving and undoing, before the day begins."""

import pytest

from tests.support.line import order, problem, stop, van
from tests.web.problems import BRIEFLY, along_a_road, east_and_west, scattered
from tests.web.visitor import expect

pytestmark = pytest.mark.slow


def grip(visitor, name):
    return visitor.button(name).locator(".grip")


def move(visitor, name, vehicle):
    visitor.choose(name)
    visitor.page.get_by_label("Move to").select_option(vehicle)
    visitor["#details"].get_by_role("button", name="Move", exact=True).click()


def test_a_stop_is_dragged_to_another_turn_and_vehicle_and_back(dispatcher):
    day = east_and_west()
    day["orders"][0]["delivery"]["time_windows"] = [[0, 25]]
    dispatcher.solve(day)
    dispatcher[".vehicle b"].first.click()

    dispatcher.drag(grip(dispatcher, "Delivery of A"), dispatcher.button("Delivery of B"), down=0.8)
    dispatcher.await_outcome("Moved A to stop 2 of east", "Cost +20", "1 more violation")
    expect(dispatcher["#details"]).to_contain_text("Starts 5 too late.")
    expect(dispatcher["#verdict"]).to_have_text("Changed in this browser1 violation")
    dispatcher.check_access()

    dispatcher.drag(grip(dispatcher, "Delivery of B"), dispatcher[".vehicle"].nth(1))
    dispatcher.await_outcome("Moved B to stop 2 of west", "Cost +90", "1 fewer violation")
    assert dispatcher.tours() == {"east": "-A -C", "west": "-W -B"}

    for _ in range(2):
        dispatcher.button("Undo").click()
    dispatcher.await_end()
    assert dispatcher.tours() == {"east": "-A -B -C", "west": "-W"}
    dispatcher.button("Redo").click()
    dispatcher.await_outcome("Moved A to stop 2 of east")


def test_a_stop_is_dragged_between_lanes_and_on_the_map(visitor):
    visitor.solve(east_and_west())
    east, west = (visitor[".vehicle svg"].nth(n).bounding_box() for n in (0, 1))
    at_c = east["x"] + east["width"] - 12, east["y"] + 12
    visitor.drag_along([at_c, (west["x"] + 20, west["y"] + 12)])
    visitor.await_outcome("Moved C to stop 1 of west")

    # The map runs from 0 to 300, inside a margin of 40 pixels.
    box = visitor["#canvas"].bounding_box()
    path = [
        (box["x"] + 40 + (box["width"] - 80) * x / 300, box["y"] + box["height"] / 2)
        for x in (130, 60, 110)
    ]
    visitor.drag_along(path)
    visitor.await_outcome("Moved C to stop 2 of east")
    assert visitor.tours() == {"east": "-A -C -B", "west": "-W"}


def test_the_keyboard_moves_a_stop_and_keeps_its_row(visitor):
    visitor.solve(east_and_west())
    keyboard = visitor.page.keyboard
    visitor[".vehicle"].first.press("Enter")
    for key in ("ArrowDown", "ArrowDown", "Alt+ArrowDown", "Alt+ArrowDown"):
        keyboard.press(key)
    visitor.await_outcome("Moved A to stop 3 of east")
    expect(visitor.button("3 Delivery of A")).to_be_focused()
    keyboard.press("Alt+ArrowDown")
    visitor.await_outcome("is the last stop already")

    for key in ("m", "ArrowDown", "Tab", "Enter"):
        keyboard.press(key)
    visitor.await_outcome("Moved A to stop 1 of spare")
    keyboard.press("Control+z")
    visitor.await_outcome("Moved A to stop 3 of east")

    visitor.button("Delivery of A").press("Escape")
    expect(visitor[".vehicle"].first).to_be_focused()


def test_a_pair_moves_whole_and_keeps_its_pickup_first(visitor):
    orders = (
        order("P", 15, 35),
        order("A", None, 10, vehicle="X"),
        order("B", None, 30, vehicle="X"),
    )
    visitor.solve(problem(*orders, vehicles=[van("X", -100), van("Y", 15)], options=BRIEFLY))
    move(visitor, "P", "Y")
    visitor.await_outcome("Moved P to stop 1 of Y")
    visitor.button("Later").first.click()
    visitor.await_outcome("The pickup of P has to come before its delivery.")

    visitor["#lanes"].evaluate("lanes => lanes.scrollTop = 0")
    visitor.drag(grip(visitor, "Delivery of P"), visitor[".vehicle svg"].first, across=0.995)
    visitor.await_outcome("Moved P to stop 4 of X")
    assert visitor.tours() == {"X": "-A +P -B -P"}


def test_what_is_pinned_stays_while_the_rest_improves(dispatcher, server):
    dispatcher.solve(east_and_west())
    first_job = dispatcher.job_id
    move(dispatcher, "A", "west")
    dispatcher.await_outcome("Moved A")
    dispatcher.button("Pin to vehicle").click()
    move(dispatcher, "A", "east")
    dispatcher.await_outcome("A is pinned to west. Unpin it first.")
    move(dispatcher, "W", "east")
    dispatcher.await_outcome("Moved W")
    dispatcher.choose("C")
    dispatcher.page.get_by_label("Turn", exact=True).fill("1")
    dispatcher.page.keyboard.press("Enter")
    dispatcher.await_outcome("Moved C to stop 1")
    dispatcher.button("Pin tour up to here").click()

    dispatcher.button("Improve").click()
    dispatcher.await_end()
    dispatcher.await_outcome("Improved the plan", "Cost \N{MINUS SIGN}110")
    assert dispatcher.tours() == {"east": "-C -B", "west": "-W -A"}
    assert dispatcher.download() == server.job(dispatcher.job_id)["solution"]
    expect(dispatcher["#findings"]).to_contain_text("WFrom east to west.")
    dispatcher.check_access()

    dispatcher.button("Undo").click()
    dispatcher.await_outcome("Pinned east up to stop 1")
    assert dispatcher.job_id == first_job


def test_changes_outlast_a_reload_until_they_are_undone(visitor):
    def reload_once_stored(count):
        visitor.page.evaluate(AWAIT_DRAFTS, [visitor.job_id, count])
        visitor.page.reload()

    visitor.solve(east_and_west())
    move(visitor, "B", "spare")
    reload_once_stored(1)
    visitor.await_outcome("Restored your changes")
    assert visitor.tours()["spare"] == "-B"

    visitor.button("Undo").click()
    reload_once_stored(0)
    visitor.await_end()
    assert "spare" not in visitor.tours()


AWAIT_DRAFTS = """async ([job, count]) => {
  const { readDraft } = await import("./page/plan/drafts.js");
  while (Boolean(await readDraft(job)) != count) await new Promise(requestAnimationFrame);
}"""


def test_breaks_are_placed_afresh_and_an_empty_trip_goes(visitor):
    breaks = [{"duration": 5, "time_windows": [[0, 100]]}]
    bike = van("bike", capacity=1, reloads=[{"location": {"x": 0, "y": 0}}], breaks=breaks)
    orders = (order(name, None, x, amount=1) for name, x in {"A": 10, "B": 20}.items())
    visitor.solve(problem(*orders, vehicles=[bike, van("far", 500)], options=BRIEFLY))

    move(visitor, "B", "far")
    visitor.await_outcome("Moved B to stop 1 of far")
    assert sorted(visitor.tours()["bike"].split()) == ["-A", "~"]


def test_sending_only_the_changed_tours_gives_the_figures_of_the_whole(visitor, server):
    prices = {"fixed_cost": 7, "costs": {"per_distance": 2, "per_duration": 1}, "capacity": 2}
    fleet = [van(f"v{n}", 100 * n, **prices) for n in range(7)]
    orders = [
        order(f"o{n}-{k}", None, stop(100 * n + k, [0, 20]), amount=1)
        for n in range(7)
        for k in (1, 2)
    ]
    day = problem(*orders, vehicles=fleet, lateness={"cost": 3, "max": 80}, options=BRIEFLY)
    visitor.solve(day)

    for name in ("o2-1", "o2-2"):
        with visitor.page.expect_request("**/evaluate") as sent:
            move(visitor, name, "v1")
        visitor.await_outcome(f"Moved {name}")
        shown = visitor.download()
        whole = server.client.post("/v1/evaluate", json=day | {"tours": shown["tours"]}).json()
        assert len(sent.value.post_data_json["orders"]) == 4
        assert shown == whole
    assert sum("/evaluate" in url for url in visitor.requests) == 4
    assert whole["costs"]["lateness"] and whole["violations"]["capacity"]


def test_an_order_left_out_comes_with_things_to_try(dispatcher):
    orders = order("A", None, stop(50, [50, 50]), priority=1), order("B", None, stop(-50, [50, 50]))
    fleet = [van(shift=[0, 300])]
    dispatcher.solve(problem(*orders, vehicles=fleet, on_infeasible="drop", options=BRIEFLY))
    expect(dispatcher["#findings"]).to_contain_text("Agree on another time, add a vehicle")

    move(dispatcher, "B", "van")
    dispatcher.await_outcome("1 more violation", "1 fewer order unassigned")
    dispatcher.button("Undo").click()
    dispatcher.button("Add vehicle").click()
    dispatcher.await_outcome("Added extra-1", "1 fewer order unassigned")
    dispatcher.await_end()
    dispatcher.button("Undo").click()
    dispatcher.await_outcome("Drag a stop")
    dispatcher.check_access()

    dispatcher.button("Find a time that fits").click()
    dispatcher.button("Book 150").click()
    dispatcher.await_outcome("Booked B on van")
    assert dispatcher.tours() == {"van": "-A -B"}
    expect(dispatcher["#verdict"]).to_contain_text("No violations")


def test_an_order_is_cancelled_and_a_lost_answer_changes_nothing(visitor):
    visitor.solve(along_a_road())
    visitor.choose("A")
    visitor.page.route("**/evaluate", lambda route: route.abort())
    visitor.button("Cancel order").click()
    visitor.await_outcome("The service does not answer.")
    assert visitor.tours() == {"van": "+A -A -B"}

    visitor.page.unroute("**/evaluate")
    visitor.button("Cancel order").click()
    visitor.await_outcome("Cancelled A")
    assert visitor.tours() == {"van": "-B"}


def test_nothing_moves_during_a_search_and_a_stopped_one_is_listed_so(visitor):
    visitor.submit(scattered(60, 2, time_limit=600) | {"name": "Tuesday"})
    move(visitor, "order-59", "van-1")
    expect(visitor["#effect"]).to_contain_text("search")

    visitor.button("Stop and keep the best").click()
    visitor.await_end("Stopped")
    expect(visitor["#jobs [aria-current=true]"].locator("b, .status")).to_have_text(
        ["Tuesday", "Stopped"]
    )
    expect(visitor.button("Undo")).to_be_disabled()
