"""Quickest paths between a problem's places."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from app.schema.places import Network
from app.schema.problem import Problem
from app.solver import Legs
from app.travel.network.contraction import contract
from app.travel.network.graph import Graph
from app.travel.stopping import StoppedError
from app.travel.tables import Places, Profile, Travel, profile_names

STEP_COST = 10_000_000  # of the searches between two looks at `should_stop`; bounds memory too


def quickest_paths(
    problem: Problem, network: Network, places: Places, should_stop: Callable[[], bool] | None
) -> Travel:
    """Raises StoppedError, unless the network is small enough to be done in one step."""

    def stop_if_asked() -> None:
        if should_stop and should_stop():
            raise StoppedError("Stopped before the network's quickest paths were found.")

    count = len(places.locations)
    graph = Graph.of_network(network, places.keys())
    while count * graph.search_cost > STEP_COST and (smaller := contract(graph, count)):
        graph = smaller
        stop_if_asked()

    measured = network.has_distances
    matrices = [np.empty((count, count)) for _ in range(1 + measured)]
    durations = graph.as_matrix(graph.lengths.real.copy())
    step = max(1, STEP_COST // graph.search_cost)
    for first in range(0, count, step):
        if first:
            stop_if_asked()
        sources = np.arange(first, min(first + step, count))
        times, parents = dijkstra(durations, indices=sources, return_predecessors=True)
        matrices[0][sources] = times[:, :count]
        if measured:
            distances = np.where(np.isinf(times), np.inf, _path_distances(graph, parents))
            matrices[1][sources] = distances[:, :count]

    warnings = []
    if not measured and any(edge.distance is not None for edge in network.edges):
        warnings.append("Only some edges have a `distance`, so the tours have none.")
    profile = Profile(Legs(0), Legs(1) if measured else None)
    profiles = dict.fromkeys(profile_names(problem), profile)
    # The quickest path need not be the shortest, so its length may break the triangle inequality.
    return Travel("network", matrices, profiles, metric=not measured, warnings=warnings)


def _path_distances(graph: Graph, parents: NDArray[np.int32]) -> NDArray[np.float64]:
    """To each node from the root of each row's tree of paths."""
    nodes = np.broadcast_to(np.arange(graph.size), parents.shape)
    above = np.where(parents < 0, nodes, parents)
    last_arcs = graph.arcs_between(above.ravel(), nodes.ravel())
    distances = np.append(graph.lengths.imag, 0.0)[last_arcs]  # a root has no arc
    above = (above + graph.size * np.arange(len(above))[:, None]).ravel()
    # Pointer jumping: each round doubles how far towards the root a node has summed.
    while not np.array_equal(higher := above[above], above):
        distances += distances[above]
        above = higher
    return distances.reshape(parents.shape)
