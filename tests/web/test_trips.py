"""Trips, rests, lateness and alternatives on the page."""

import re

from tests.support.line import at, order, problem, stop, van
from tests.web.problems import BRIEFLY
from tests.web.visitor import expect


def test_trips_are_numbered_and_their_times_and_places_read_in_any_spelling(visitor):
    hub = {"latitude": 52.5, "lng": 13.4}
    reload = {"location": hub, "service": "10 min", "time_windows": {"from": "9am", "to": "11:00"}}
    bike = van("bike", hub, hub, shift=["08:00", "12:00"], reloads=[reload])
    early = order("early", delivery=stop({"lat": 52.51, "lon": 13.4}, ["08:00", "08:30"]))
    later = order("later", delivery={"lat": 52.49, "lon": 13.4}, available_from="9:30 am")
    day = {"date": "2027-03-02", "timezone": "Europe/Berlin", "options": BRIEFLY}
    visitor.solve(problem(early, later, vehicles=[bike], **day))

    names = ["Start", "early", "Reload for trip 2", "later", "End"]
    expect(visitor[".stop .name"]).to_have_text(names)
    expect(visitor[".vehicle small"]).to_contain_text("2 stops · 2 trips")
    expect(visitor[".stop"].nth(2).locator("path.window, path.reload")).to_have_count(2)
    visitor[".stop"].nth(3).click()
    expect(visitor["#details"]).to_contain_text("Trip2 of 2Available from09:30")


def test_lateness_slack_and_alternatives_raise_no_alarm(visitor):
    orders = [
        order("late", delivery=stop(10, [0, 6])),
        order("shop", delivery=stop(20, [0, 27])),
        order("home", delivery=90),
    ]
    either = [{"type": "one_of", "orders": ["home", "shop"]}]
    visitor.solve(problem(*orders, lateness={"cost": 2}, relations=either, options=BRIEFLY))

    expect(visitor[".badge:not(.proof)"]).to_have_text(["No violations"])
    expect(visitor["#figures"]).to_contain_text(re.compile(r"2 of 2.*Cost: lateness\s*8"))
    expect(visitor["#findings h2"]).to_have_text(["Late stops · 1", "Alternatives not used · 1"])
    expect(visitor["#findings"]).to_contain_text("Starts 4 late")
    expect(visitor[".stop.late path.late"]).to_have_count(1)
    visitor[".stop"].nth(2).click()
    expect(visitor["#details"]).to_contain_text("Slack7")


def test_a_rest_is_told_from_a_break_and_an_untaken_break_lends_no_window(visitor):
    breaks = [
        {"duration": 1, "time_windows": [[0, 500]], "if_spanned": True},
        {"duration": 2, "location": at(50)},
    ]
    lorry = van(breaks=breaks, rests=[{"after_driving": 30, "duration": 5}])
    visitor.solve(problem(order("A", delivery=40), vehicles=[lorry], options=BRIEFLY))

    expect(visitor[".stop .name"]).to_have_text(["Start", "Rest", "A", "Break"])
    expect(visitor[".stop path.window"]).to_have_count(0)
    visitor[".vehicle b"].click()
    expect(visitor["#details"]).to_contain_text("Breaks55\N{EN DASH}57Rests30\N{EN DASH}35")
