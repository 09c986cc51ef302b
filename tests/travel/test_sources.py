from math import pi

import pytest

from app.travel.lines import EARTH_RADIUS
from tests.support.line import order, problem, van, worked_out


def drive(start, target, vehicle=None, **fields):
    fleet = [van(start=start, **vehicle or {})]
    solution = worked_out(problem(order("A", target), vehicles=fleet, **fields), van="+A")
    [tour] = solution["tours"]
    return solution["travel_source"], tour["distance"], tour["travel_time"]


def test_time_on_a_plane_is_distance_over_both_speeds():
    assert drive(0, {"x": 30, "y": 40}) == ("euclidean", 50, 50)
    assert drive(0, {"x": 30, "y": 40}, {"speed_factor": 2}, speed=5) == ("euclidean", 50, 5)


@pytest.mark.parametrize(
    ("start", "target", "degrees"),
    [
        ((52, 13), (53, 13), 1),
        ((0, 179.5), (0, -179.5), 1),
        ((89, 0), (89, 180), 2),
        ((10, 20), (-10, -160), 180),
        ((52, 13), (52.00001, 13), 0.00001),
    ],
)
def test_great_circles(start, target, degrees):
    metres = EARTH_RADIUS * degrees * pi / 180
    figures = drive(*({"lat": lat, "lon": lon} for lat, lon in (start, target)))
    assert figures == ("great_circle", pytest.approx(metres), pytest.approx(metres / 7))


def test_great_circles_say_that_they_are_estimates():
    request = problem(vehicles=[van(start={"lat": 0, "lon": 0}, profile="bike")], speed=4)
    estimates, profile = worked_out(request)["warnings"]
    assert "estimates: great circles at 4 m/s" in estimates
    assert "`profile` has no effect" in profile


def test_a_matrix_leads_from_its_row_to_its_column():
    matrix = {"durations": [[0, 1, 2], [3, 0, 4], [5, "6", 0]]}
    assert drive({"index": 2}, {"index": 1, "x": 9, "y": 9}, matrix=matrix) == ("matrix", None, 6)


def test_a_profile_chooses_the_matrix():
    matrices = {
        "car": {"durations": [[0, 1], [1, 0]], "distances": [[0, 20], [20, 0]]},
        "bike": {"durations": [[0, 3], [3, 0]], "distances": [[0, 10], [10, 0]]},
    }
    figures = drive({"index": 0}, {"index": 1}, {"profile": "bike"}, matrices=matrices)
    assert figures == ("matrix", 10, 3)


def test_staying_at_a_place_needs_no_road():
    assert drive({"index": 0}, {"index": 0}, matrix={"durations": [[None]]}) == ("matrix", None, 0)
