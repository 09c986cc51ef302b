import json

from tests.web.problems import BRIEFLY, across_town, along_a_road, stop
from tests.web.visitor import expect

BLUE, GREEN, INK, RED = (47, 111, 222), (21, 147, 107), (26, 34, 48), (209, 36, 47)
AMBER, WHITE = (163, 95, 0), (255, 255, 255)


def test_choosing_an_order_in_either_view_marks_it_in_both(visitor):
    visitor.solve(along_a_road())
    assert visitor.pixels(INK, from_centre=20) == 0

    visitor["#canvas"].click()
    expect(visitor["#details h3"]).to_have_text("Order A")
    expect(visitor["#lanes [aria-current=true]"]).to_contain_text(["1Pickup of", "2Delivery of"])
    assert visitor.pixels(INK, from_centre=20) > 50

    visitor.button("Delivery of B").click()
    expect(visitor["#details h3"]).to_have_text("Order B")
    assert visitor.pixels(INK, from_centre=20) == 0

    visitor.button("Pickup of A").click()
    assert visitor.pixels(INK, from_centre=20) > 50


def test_places_are_drawn_under_the_other_names_of_their_coordinates(visitor):
    places = {"A": {"latitude": 0, "longitude": 13.5}, "B": {"lat": 0, "lng": 13.6}}
    orders = [{"id": name, "delivery": {"location": place}} for name, place in places.items()]
    visitor.solve({"vehicles": [{"id": 1, "start": {"lat": 0, "long": 13.4}}], "orders": orders})
    assert visitor.stop_under() == "Delivery of A"


def test_the_map_pans_and_zooms(visitor):
    visitor.solve(along_a_road())
    mouse = visitor.page.mouse
    assert visitor.stop_under() == "Delivery of A"

    mouse.down()
    visitor.stop_under(100, 40)
    mouse.up()
    assert (visitor.stop_under(), visitor.stop_under(100, 40)) == ("", "Delivery of A")

    visitor.button("Zoom in").click()
    assert visitor.stop_under(160, 64) == "Delivery of A"

    visitor.stop_under()
    mouse.wheel(0, 2000)
    assert visitor.stop_under(160, 64) == ""

    visitor.button("Show everything").click()
    assert visitor.stop_under() == "Delivery of A"


def test_vehicles_pickups_and_violations_look_different(visitor):
    def pixels_at_centre(kind, **rest):
        visitor.solve(
            {
                "vehicles": [{"id": n, "start": {"x": n, "y": n}} for n in (-10, 10)],
                "orders": [
                    {"id": "near", "vehicle": 10, kind: stop(0, **rest)},
                    {"id": "far", "vehicle": -10, "delivery": stop(-10, 10)},
                ],
                "options": BRIEFLY,
            }
        )
        assert visitor.pixels(BLUE) > 100
        inside = max((GREEN, WHITE), key=lambda colour: visitor.pixels(colour, from_centre=6))
        return inside, visitor.pixels(RED, from_centre=20) > 0

    assert pixels_at_centre("delivery") == (GREEN, False)
    assert pixels_at_centre("pickup", time_windows=[[0, 1]]) == (WHITE, True)


def test_an_impossible_order_far_away_is_in_view_only_when_asked_for(visitor):
    problem = along_a_road()
    problem["orders"].append({"id": "far", "delivery": stop(10_000), "skills": ["wings"]})
    visitor.solve(problem)
    assert (visitor.stop_under(), visitor.pixels(AMBER)) == ("Delivery of A", 0)

    visitor.button("far: No vehicle has the skills").click()
    assert visitor.pixels(AMBER) > 100
    assert visitor.stop_under() == ""


def test_a_tour_follows_its_geometry(visitor, server):
    visitor.solve(across_town())
    assert visitor.pixels(BLUE, from_centre=20) > 0

    job = server.job(visitor.job_id)
    round_the_corner = [[13.40, 52.50], [13.43, 52.50], [13.43, 52.52]]
    job["solution"]["tours"][0]["geometry"] = {
        "type": "LineString",
        "coordinates": round_the_corner,
    }
    events = f"event: done\ndata: {json.dumps(job)}\n\n"
    visitor.page.route("**/events", lambda route: route.fulfill(body=events))
    visitor.page.reload()
    visitor.await_end()

    assert visitor.pixels(BLUE, from_centre=20) == 0
    assert visitor.pixels(BLUE) > 600
