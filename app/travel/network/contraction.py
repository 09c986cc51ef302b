"""Shrinks a graph, and keeps the quickest paths between its places.

A node is contracted by joining each arc into it with each arc out of it, as in contraction
hierarchies. A round takes many nodes, no two of them neighbours, so that it is array arithmetic.
"""

import numpy as np
from numpy.typing import NDArray

from app.travel.network.graph import Graph

PAIR_COST = 30  # of a round for each pair of consecutive arcs, in the unit of `search_cost`
MOST_PAIRS = 8_000_000  # which bounds a round's memory and time


def contract(graph: Graph, places: int) -> Graph | None:
    """One round. None if it would cost more than it saves the searches from all places."""

    def is_affordable(candidate: Graph) -> bool:
        pairs = int(candidate.pairs_through.sum())
        return pairs <= MOST_PAIRS and PAIR_COST * pairs < places * graph.search_cost / 4

    if graph.size == places or not is_affordable(graph):
        return None
    bypassed = _bypass(graph, _choose_nodes(graph, places))
    if not is_affordable(bypassed):
        return None
    smaller = _without_needless_arcs(bypassed)
    # Less would never pay, and might go on for as many rounds as there are nodes.
    return smaller if smaller.search_cost < 0.97 * graph.search_cost else None


def _choose_nodes(graph: Graph, places: int) -> NDArray[np.bool_]:
    """Luby's independent set, in the half of the nodes that make the fewest shortcuts."""
    shuffled = places + np.random.default_rng(0).permutation(graph.size - places)
    cheapest = shuffled[np.argsort(graph.pairs_through[shuffled], kind="stable")]
    cheapest = cheapest[: (len(cheapest) + 1) // 2]
    ranks = np.full(graph.size, -1)
    ranks[cheapest] = np.arange(len(cheapest))
    is_open, chosen = ranks >= 0, np.zeros(graph.size, bool)
    tails, heads = graph.tails, graph.heads
    while is_open.any():
        between_open = is_open[tails] & is_open[heads]
        tails, heads = tails[between_open], heads[between_open]
        lowest = is_open.copy()
        lowest[np.where(ranks[tails] > ranks[heads], tails, heads)] = False
        chosen |= lowest
        is_open[lowest] = is_open[heads[lowest[tails]]] = is_open[tails[lowest[heads]]] = False
    return chosen


def _bypass(graph: Graph, chosen: NDArray[np.bool_]) -> Graph:
    entering = np.flatnonzero(chosen[graph.heads])
    positions, second = graph.arcs_from(graph.heads[entering])
    first = entering[positions]
    kept = ~(chosen[graph.tails] | chosen[graph.heads])
    numbers = np.cumsum(~chosen) - 1
    return Graph.of_arcs(
        int(numbers[-1]) + 1,
        numbers[np.concatenate([graph.tails[kept], graph.tails[first]])],
        numbers[np.concatenate([graph.heads[kept], graph.heads[second]])],
        np.concatenate([graph.lengths[kept], graph.lengths[first] + graph.lengths[second]]),
    )


def _without_needless_arcs(graph: Graph) -> Graph:
    """Those for which two others do as well. Both must be shorter, or two could oust each other."""
    first, second = graph.arcs_from(graph.heads)
    direct = graph.arcs_between(graph.tails[first], graph.heads[second])
    closing = np.flatnonzero(direct >= 0)
    direct = direct[closing]
    one, other, whole = (graph.lengths[arcs] for arcs in (first[closing], second[closing], direct))
    kept = np.ones(len(graph.tails), bool)
    kept[direct[(one + other <= whole) & (one < whole) & (other < whole)]] = False
    return Graph(graph.size, graph.tails[kept], graph.heads[kept], graph.lengths[kept])
