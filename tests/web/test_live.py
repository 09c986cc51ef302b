"""A day under way, whose solution holds more than its problem does."""

from tests.support.line import order, problem, van
from tests.support.live import adding, live, plan, report, without
from tests.web.problems import BRIEFLY
from tests.web.visitor import expect


def test_a_breakdown_shows_its_new_pickup_and_the_change_of_vehicle(visitor):
    day = problem(order("A", None, 50), vehicles=[van("X"), van("Y", -10)], options=BRIEFLY)
    visitor.solve(live(day, plan(day), 20, report("X", position=20, out_of_service=True)))

    visitor["#findings button"].filter(has_text="From X to Y.").click()
    expect(visitor["#details h4"]).to_have_text(["1Pickup", "2Delivery"])


def test_the_past_of_an_order_that_was_left_out_and_a_second_outing(visitor):
    day = problem(order("A", 5, 10), vehicles=[van(end=0)], options=BRIEFLY)
    visitor.solve(live(adding(without(day, "A"), order("B", 1, 2)), plan(day), 100))

    names = ["Start", "A", "A", "Reload for trip 2", "B", "B", "End"]
    expect(visitor[".stop .name"]).to_have_text(names)
    expect(visitor[".stop small"].filter(has_text="✓")).to_have_count(4)
    visitor[".stop"].nth(1).click()
    expect(visitor["#details"]).to_contain_text("Doneyes")
