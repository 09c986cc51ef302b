import pytest

from tests.web.problems import BRIEFLY, along_a_road, scattered, stop
from tests.web.visitor import expect

SPAN = "path => { const { x, width } = path.getBBox(); return [x, x + width]; }"


def test_bars_stand_at_their_times(visitor):
    problem = along_a_road()
    problem["vehicles"][0]["breaks"] = [{"duration": 10, "time_windows": [[75, 75]]}]
    problem["orders"][0]["delivery"]["time_windows"] = [[60, 70], [200, 210]]
    problem["orders"][1]["delivery"]["time_windows"] = [[130, 137]]
    problem["options"] = BRIEFLY
    visitor.solve(problem)
    left, right = visitor[".vehicle .work"].evaluate(SPAN)

    def times(row, kind):
        span = visitor.button(row).locator(f"path.{kind}").evaluate(SPAN)
        return pytest.approx([135 * (x - left) / (right - left) for x in span], abs=0.1)

    assert times("Delivery of A", "driving") == [25, 55]
    assert times("Delivery of A", "waiting") == [55, 60]
    assert times("Delivery of A", "work") == [60, 65]
    assert times("Delivery of B", "window") == [130, 137]
    assert times("Break of van", "rest") == [75, 85]
    assert times("Break of van", "window") == [75, 75]


def test_the_load_is_drawn_against_the_capacity(visitor):
    visitor.solve(along_a_road())
    load, capacity = (
        visitor[f"path.{kind}"].evaluate("path => [path.getBBox().y, path.getBBox().height]")
        for kind in ("load", "capacity")
    )

    floor = sum(load)
    assert load[1] / (floor - capacity[0]) == pytest.approx(5 / 10)


def test_a_problem_without_coordinates_has_the_timeline_alone(visitor):
    visitor.solve(
        {
            "vehicles": [{"id": "van", "start": {"index": 0}}],
            "orders": [{"id": "A", "delivery": {"location": {"index": 1}}}],
            "matrix": {"durations": [[0, 7], [9, 0]]},
        }
    )

    expect(visitor.button("Delivery of A at 7")).to_be_visible()
    expect(visitor["#map"]).to_be_hidden()


def test_times_are_those_of_the_problem_wherever_the_reader_is(visit, server):
    visitor = visit(server.url, timezone_id="America/Los_Angeles")
    windows = [["2027-03-02T08:00Z", "20270302T0930"], ["2027-03-03 10:00:00", None]]
    visitor.solve(
        {
            "timezone": "Europe/Berlin",
            "vehicles": [{"id": "van", "shift": ["2027-03-02T09:00", None]}],
            "orders": [{"id": "A", "delivery": stop(0, time_windows=windows, service="PT5M")}],
        }
    )

    expect(visitor["#calendar"]).to_contain_text("2 March 2027 · Europe/Berlin")
    visitor.button("Delivery of A at 09:00").click()
    expect(visitor["#details"]).to_contain_text("09:00\u201309:30, from 10:00 +1d")


def test_windows_are_drawn_however_they_are_spelled(visitor):
    windows = [
        {"start": "9 am", "end": "09:30"},
        ["2027-03-02 09:00 UTC", "2027-03-02T10:30+01:00[Europe/Berlin]"],
        {"from": "2027-03-02 05:00 America/New_York", "to": "Tue, 02 Mar 2027 10:30:00 GMT"},
        ["23:00", "01:00"],
    ]
    delivery = stop(1, time_windows=windows)
    van = {"id": "van", "shift": {"from": "08:00"}}
    day = {"date": "2027-03-02", "timezone": "Europe/Berlin", "vehicles": [van]}
    visitor.solve(day | {"orders": [{"id": "A", "delivery": delivery}]})

    visitor.button("Delivery of A at 09:00").click()
    shown = "09:00-09:30, 10:00-10:30, 11:00-11:30, 23:00-01:00 +1d"
    expect(visitor["#details"]).to_contain_text(shown.replace("-", "\u2013"))


def test_of_a_thousand_stops_only_those_in_view_are_drawn(visitor):
    visitor.solve(scattered(500, 1, max_iterations=1))
    stops = visitor.download()["tours"][0]["stops"]
    assert 5 < visitor[".stop"].count() < 50

    visitor["#find"].fill(stops[500]["order"])
    expect(visitor["#lanes [aria-current=true]"]).to_contain_text([stops[500]["order"]] * 2)
    expect(visitor["#lanes [aria-current=true]"].first).to_be_in_viewport()

    visitor[".vehicle"].press("End")
    for _ in range(30):
        visitor.page.keyboard.press("ArrowUp")
    expect(visitor[".stop:focus"].locator(".pin, .name")).to_have_text(["970", stops[970]["order"]])
    expect(visitor[".stop:focus"]).to_be_in_viewport()
