import random
from itertools import product
from math import inf

import numpy as np
import pytest

from app.planning.evaluate import evaluate
from app.planning.solve import solve
from app.schema.limits import Limits
from app.schema.problem import Evaluation
from app.schema.reading import validate
from app.travel.network import contraction, paths
from app.travel.network.graph import Graph
from app.travel.sources import measure_travel
from app.travel.stopping import StoppedError
from app.travel.tables import Places
from tests.support.line import order, problem, read, van, worked_out
from tests.support.workloads import on_a_grid
from tests.travel.test_sources import drive


def edge(source, target, duration, distance=None, **fields):
    return {"from": source, "to": target, "duration": duration, "distance": distance, **fields}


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


def matrices_of(edges, places):
    orders = (order(node, {"node": node}) for node in range(places))
    given = read(problem(*orders, vehicles=[van(start=None)], network={"edges": edges}))
    return np.stack(measure_travel(given, Places(given)).matrices, axis=-1)


@pytest.fixture(params=[0, inf], ids=["contracted", "whole"])
def in_small_steps(request, monkeypatch):
    monkeypatch.setattr(paths, "STEP_COST", 1000)
    monkeypatch.setattr(contraction, "PAIR_COST", request.param)


@pytest.mark.parametrize("seed", range(10))
def test_networks_agree_with_floyd_and_warshall(seed, in_small_steps):
    draw, nodes = random.Random(seed), range(20)
    edges = [
        edge(node, draw.choice(nodes), draw.random(), draw.random(), one_way=draw.random() < 0.7)
        for node in [*nodes, *nodes, *nodes[: 2 * seed]]
    ]
    edges += [edge(0, 1, 0, 0), edge(1, 18, 0, 0), edge(18, 19, 0, 0), edge(19, 1, 0, 0)]
    best = {(a, b): (0, 0) if a == b else (inf, inf) for a, b in product(nodes, repeat=2)}
    for each in edges:
        arc = each["from"], each["to"]
        for ends in [arc] if each.get("one_way") else [arc, arc[::-1]]:
            best[ends] = min(best[ends], (each["duration"], each["distance"]))
    for via, a, b in product(nodes, repeat=3):
        (to_via, so_far), (onwards, further) = best[a, via], best[via, b]
        best[a, b] = min(best[a, b], (to_via + onwards, so_far + further))

    expected = [[best[a, b] for b in range(7)] for a in range(7)]
    np.testing.assert_allclose(matrices_of(edges, 7), expected)


def test_nodes_that_only_loop_have_no_road_between_them(in_small_steps):
    times = matrices_of([edge(node, node, 1, 1) for node in range(50)], 2)[..., 0]
    assert times.tolist() == [[0, inf], [inf, 0]]


def test_a_long_street_shrinks_to_its_places(monkeypatch):
    monkeypatch.setattr(contraction, "PAIR_COST", 0)
    nodes = np.array([0, *range(2, 1000), 1])
    graph = Graph.of_arcs(1000, nodes[:-1], nodes[1:], np.full(999, 1 + 2j))
    while smaller := contraction.contract(graph, 2):
        graph = smaller
    assert (graph.size, graph.lengths.tolist()) == (2, [999 + 1998j])


def test_a_hub_is_not_contracted_into_all_its_pairs():
    spokes, hub = np.arange(20_000), np.full(10_000, 20_000)
    tails, heads = np.append(spokes[:10_000], hub), np.append(hub, spokes[10_000:])
    assert contraction.contract(Graph.of_arcs(20_001, tails, heads, tails + 0j), 20_000) is None


def test_finding_paths_stops_when_asked(in_small_steps):
    request = on_a_grid(10, orders=5)
    with pytest.raises(StoppedError, match="quickest paths"):
        solve(read(request), should_stop=lambda: True)
    with pytest.raises(StoppedError, match="quickest paths"):
        evaluate(validate(Evaluation, request | {"tours": []}, Limits()), should_stop=lambda: True)


def test_a_small_network_still_gets_a_plan_when_stopped():
    solution = solve(read(on_a_grid(10, orders=5)), should_stop=lambda: True)
    assert solution.tours and not solution.unassigned
