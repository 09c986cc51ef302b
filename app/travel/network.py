"""Quickest paths in a road network that comes with the request."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from app.schema.places import Network, PlaceKey
from app.schema.problem import Problem
from app.solver import Legs
from app.travel.tables import Places, Profile, Travel, profile_names

_CELLS_AT_ONCE = 1_000_000  # sources times nodes, which bounds the memory of a large network


def quickest_paths(problem: Problem, network: Network, places: Places) -> Travel:
    graph = _Graph(network, places.keys())
    count = len(places.locations)
    measured = network.has_distances
    matrices = [np.empty((count, count)) for _ in range(1 + measured)]
    step = max(1, _CELLS_AT_ONCE // graph.size)
    for first in range(0, count, step):
        sources = np.arange(first, min(first + step, count))
        times, parents = dijkstra(graph.durations, indices=sources, return_predecessors=True)
        matrices[0][sources] = times[:, :count]
        if measured:
            lengths = np.where(np.isinf(times), np.inf, graph.path_lengths(parents))
            matrices[1][sources] = lengths[:, :count]

    warnings = []
    if not measured and any(edge.distance is not None for edge in network.edges):
        warnings.append("Only some edges have a `distance`, so the tours have none.")
    profile = Profile(Legs(0), Legs(1) if measured else None)
    profiles = dict.fromkeys(profile_names(problem), profile)
    # The quickest path need not be the shortest, so its length may break the triangle inequality.
    return Travel("network", matrices, profiles, metric=not measured, warnings=warnings)


class _Graph:
    """The quickest arc between each pair of nodes. The places are the first nodes."""

    def __init__(self, network: Network, places: list[PlaceKey]) -> None:
        nodes = {place: number for number, place in enumerate(places)}
        arcs: dict[tuple[int, int], tuple[float, float]] = {}
        for edge in network.edges:
            source = nodes.setdefault(str(edge.source), len(nodes))
            target = nodes.setdefault(str(edge.target), len(nodes))
            weights = (edge.duration, edge.distance or 0.0)
            for arc in [(source, target), (target, source)][: 1 if edge.one_way else 2]:
                arcs[arc] = min(weights, arcs.get(arc, weights))
        ends = tuple(np.array(list(arcs), dtype=np.int32).T)
        durations, distances = np.array(list(arcs.values())).T
        self.size = len(nodes)
        self.durations = csr_array((durations, ends), shape=(self.size, self.size))
        self._distances = csr_array((distances, ends), shape=(self.size, self.size))

    def path_lengths(self, parents: NDArray[np.int32]) -> NDArray[np.float64]:
        """The distance to each node from the root of each row's tree of paths."""
        nodes = np.broadcast_to(np.arange(self.size), parents.shape)
        is_root = parents < 0
        above = np.where(is_root, nodes, parents)
        lengths: NDArray[np.float64] = self._distances[above.ravel(), nodes.ravel()]
        lengths[is_root.ravel()] = 0.0
        above = (above + self.size * np.arange(len(above))[:, None]).ravel()
        # Pointer jumping: each round doubles how far towards the root a node has summed.
        while not np.array_equal(higher := above[above], above):
            lengths += lengths[above]
            above = higher
        return lengths.reshape(parents.shape)
