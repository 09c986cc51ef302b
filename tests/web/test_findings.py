"""What the page says of a plan, and that users' text stays text."""

from tests.web.problems import BRIEFLY, along_a_road, stop
from tests.web.visitor import expect

MARKUP = '<img src=x onerror="document.title=1"><b>\'&amp;"]'


def test_violations_and_unassigned_orders_are_put_in_words(visitor):
    van = {"id": "van", "start": {"x": 0, "y": 0}, "end": {"x": 0, "y": 0}}
    visitor.solve(
        {
            "vehicles": [van | {"capacity": 10, "shift": [0, 90], "max_distance": 80}],
            "orders": [
                {"id": "A", "amount": 13, "pickup": stop(20), "delivery": stop(30)},
                {"id": "B", "delivery": stop(50, time_windows=[[0, 42]])},
                {"id": "C", "delivery": stop(10, 10), "skills": ["crane"]},
            ],
            "options": BRIEFLY,
        }
    )

    expect(visitor[".badge"]).to_have_text(["4 violations", "1 order unassigned"])
    for words in (
        "Pickup of ALeaves 3 over capacity, with 13 aboard.",
        "Delivery of BStarts 8 too late.",
        "Finishes 10 after the shift ends.",
        "The tour is over its limit on distance by 20.",
    ):
        expect(visitor["#findings"]).to_contain_text(words)
    visitor.button("C: No vehicle has the skills").click()
    expect(visitor["#details"]).to_contain_text("crane")


def test_markup_in_ids_and_meta_is_shown_as_text(visitor):
    problem = along_a_road()
    problem["vehicles"][0] |= {"id": MARKUP, "meta": {MARKUP: [MARKUP]}}
    problem["orders"][0] |= {"id": MARKUP, "meta": {MARKUP: MARKUP}}
    problem["orders"].append({"id": f"{MARKUP}2", "delivery": stop(10), "skills": [MARKUP]})
    visitor.solve(problem)

    expect(visitor["#findings b"]).to_have_text(f"{MARKUP}2: No vehicle has the skills")
    assert visitor.stop_under() == f"Delivery of {MARKUP}"
    visitor[".vehicle b"].click()
    expect(visitor["#details h3"]).to_have_text(f"Vehicle {MARKUP}")
    visitor[".stop"].nth(1).click()
    expect(visitor["#details h3"]).to_have_text(f"Order {MARKUP}")
    expect(visitor["#details dl"].first).to_contain_text(MARKUP * 2)
    visitor.submit(problem | {MARKUP: 1})
    expect(visitor["#faults"]).to_contain_text(MARKUP)

    expect(visitor["img[src=x]"]).to_have_count(0)
    expect(visitor.page).to_have_title("Tourwright")


def test_ids_that_javascript_would_confuse_stay_apart(visitor):
    ids = [7, "7", 2**63, 2**63 + 1, "__proto__"]
    visitor.solve(
        {
            "vehicles": [{"id": "van", "start": {"x": 0, "y": 0}}],
            "orders": [{"id": id_, "delivery": stop(n)} for n, id_ in enumerate(ids, 1)],
        }
    )

    expect(visitor[".stop .name"]).to_have_text(["Start", *map(str, ids)])
    expect(visitor[".stop .pin"]).to_have_text(["", "1", "2", "3", "4", "5"])
    assert [entry["order"] for entry in visitor.download()["tours"][0]["stops"][1:]] == ids
