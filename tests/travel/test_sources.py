import random
from itertools import product
from math import inf, pi

import numpy as np
import pytest

from app.travel import network
from app.travel.lines import EARTH_RADIUS
from app.travel.sources import measure_travel
from app.travel.tables import Places
from tests.support.line import order, problem, read, van, worked_out


def drive(start, target, vehicle=None, **fields):
    fleet = [van(start=start, **vehicle or {})]
    solution = worked_out(problem(order("A", target), vehicles=fleet, **fields), van="+A")
    [tour] = solution["tours"]
    return solution["travel_source"], tour["distance"], tour["travel_time"]


def edge(source, target, duration, distance=None, **fields):
    return {"from": source, "to": target, "duration": duration, "distance": distance, **fields}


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


def test_a_network_gives_the_length_of_the_quickest_path():
    edges = [edge(1, 3, 10, 1), edge(1, "2", 2, 20), edge(2, 3, 3, 30, one_way=True)]
    assert drive({"node": 1}, {"node": 3}, network={"edges": edges}) == ("network", 50, 5)
    assert drive({"node": 3}, {"node": 1}, network={"edges": edges}) == ("network", 1, 10)


def test_a_network_with_some_distances_has_none():
    edges = [edge(1, 2, 1, 5), edge(2, 3, 1)]
    request = problem(order("A", {"node": 2}), vehicles=[van(start={"node": 1})])
    solution = worked_out(request | {"network": {"edges": edges}}, van="+A")
    assert solution["tours"][0]["distance"] is None
    assert "Only some edges" in solution["warnings"][0]


@pytest.mark.parametrize("seed", range(10))
def test_networks_agree_with_floyd_and_warshall(seed, monkeypatch):
    monkeypatch.setattr(network, "_CELLS_AT_ONCE", 30)
    draw, nodes = random.Random(seed), range(12)
    edges = [
        edge(node, draw.choice(nodes), draw.random(), draw.random(), one_way=draw.random() < 0.7)
        for node in [*nodes, *nodes[::2]]
    ]
    edges.append(edge(0, 1, 0, 0))
    best = {(a, b): (0, 0) if a == b else (inf, inf) for a, b in product(nodes, repeat=2)}
    for each in edges:
        arc = each["from"], each["to"]
        for ends in [arc] if each.get("one_way") else [arc, arc[::-1]]:
            best[ends] = min(best[ends], (each["duration"], each["distance"]))
    for via, a, b in product(nodes, repeat=3):
        best[a, b] = min(best[a, b], tuple(np.add(best[a, via], best[via, b])))

    orders = (order(node, {"node": node}) for node in range(7))
    given = read(problem(*orders, vehicles=[van(start=None)], network={"edges": edges}))
    matrices = measure_travel(given, Places(given)).matrices
    expected = [[best[a, b] for b in range(7)] for a in range(7)]
    np.testing.assert_allclose(np.stack(matrices, axis=-1), expected)
