"""With only a keyboard, and on a phone."""

import json

import pytest

from tests.web.problems import along_a_road
from tests.web.visitor import expect


def test_the_keyboard_alone_solves_and_explores(visitor):
    keyboard = visitor.page.keyboard

    def tab_to(selector):
        for _ in range(30):
            keyboard.press("Tab")
            if visitor[f"{selector}:focus"].count():
                return
        raise AssertionError(f"Tab never reaches {selector}")

    tab_to("#json summary")
    keyboard.press("Enter")
    tab_to("#problem")
    keyboard.insert_text(json.dumps(along_a_road()))
    keyboard.press("Control+Enter")
    visitor.await_end()

    tab_to("#canvas")
    keyboard.press("ArrowLeft")
    keyboard.press("+")
    assert visitor.stop_under(96, 0) == "Delivery of A"
    keyboard.press("0")
    assert visitor.stop_under() == "Delivery of A"

    tab_to("#find")
    keyboard.type("A")
    expect(visitor["#details h3"]).to_have_text("Order A")

    tab_to(".vehicle")
    keyboard.press("End")
    keyboard.press("Enter")
    expect(visitor["#details h3"]).to_have_text("Order B")
    keyboard.press("ArrowUp")
    expect(visitor.button("Delivery of A")).to_be_focused()
    keyboard.press("Escape")
    expect(visitor["#details h3"]).to_have_count(0)


@pytest.mark.slow
def test_the_first_view_is_accessible(dispatcher):
    dispatcher.check_access()


def test_a_phone_shows_the_plan_within_its_width(visit, server):
    problem = along_a_road()
    problem["orders"][0]["id"] = "long" * 60
    phone = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
    visitor = visit(f"{server.url}/#job={server.submit(problem)}", **phone)
    visitor.await_end()
    expect(visitor["#verdict"]).to_be_in_viewport()

    visitor["#canvas"].tap()
    expect(visitor["#details h3"]).to_contain_text("Order longlong")
    assert visitor.page.evaluate("document.documentElement.scrollWidth") == 360
    visitor.button("Delivery of B").tap()
    expect(visitor["#details h3"]).to_have_text("Order B")
