"""A directed graph as arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from app.schema.places import Network, PlaceKey

NODE_COST = 30  # Dijkstra's algorithm takes as long for a node as for so many arcs

Indices = NDArray[np.intp]
Lengths = NDArray[np.complex128]
"""Durations, with distances as the imaginary parts: one sum adds both, and time compares first."""


@dataclass(frozen=True)
class Graph:
    """The quickest arc from each node to each other, sorted by tail and then by head."""

    size: int
    tails: Indices
    heads: Indices
    lengths: Lengths

    @classmethod
    def of_arcs(cls, size: int, tails: Indices, heads: Indices, lengths: Lengths) -> Self:
        keys = tails * size + heads
        sequence = np.flatnonzero(tails != heads)
        sequence = sequence[np.argsort(keys[sequence], kind="stable")]
        firsts = np.flatnonzero(np.diff(keys[sequence], prepend=-1))
        quickest = np.minimum.reduceat(lengths[sequence], firsts)
        return cls(size, tails[sequence[firsts]], heads[sequence[firsts]], quickest)

    @classmethod
    def of_network(cls, network: Network, places: list[PlaceKey]) -> Self:
        """The places are the first nodes."""
        nodes = {place: number for number, place in enumerate(places)}
        edges = network.edges
        tails = np.array([nodes.setdefault(str(e.source), len(nodes)) for e in edges], np.intp)
        heads = np.array([nodes.setdefault(str(e.target), len(nodes)) for e in edges], np.intp)
        lengths = np.array([complex(e.duration, e.distance or 0) for e in edges], np.complex128)
        back = np.array([not edge.one_way for edge in edges], bool)
        return cls.of_arcs(
            len(nodes),
            np.concatenate([tails, heads[back]]),
            np.concatenate([heads, tails[back]]),
            np.concatenate([lengths, lengths[back]]),
        )

    @property
    def search_cost(self) -> int:
        """Of the paths from one node to all others."""
        return NODE_COST * self.size + len(self.tails)

    @cached_property
    def pairs_through(self) -> Indices:
        """For each node, the ways to enter and leave it."""
        return np.bincount(self.heads, minlength=self.size) * np.diff(self._first_arcs)

    def arcs_from(self, nodes: Indices) -> tuple[Indices, Indices]:
        """Every arc that leaves one of these: its tail's position in `nodes`, and the arc."""
        counts = np.diff(self._first_arcs)[nodes]
        positions = np.repeat(np.arange(len(nodes)), counts)
        offsets = np.repeat(self._first_arcs[nodes] - (np.cumsum(counts) - counts), counts)
        return positions, offsets + np.arange(len(positions))

    def arcs_between(self, tails: Indices, heads: Indices) -> Indices:
        """-1 where there is none."""
        if not len(tails):  # scipy would answer with a matrix
            return tails
        arcs: Indices = self._arc_numbers[tails, heads] - 1
        return arcs

    def as_matrix(self, values: NDArray[Any]) -> csr_array:
        """With a value for each arc. A zero stays an arc."""
        return csr_array((values, self.heads, self._first_arcs), shape=(self.size, self.size))

    @cached_property
    def _first_arcs(self) -> Indices:
        return np.searchsorted(self.tails, np.arange(self.size + 1))

    @cached_property
    def _arc_numbers(self) -> csr_array:
        """Counted from 1, since a cell without an arc reads as 0."""
        return self.as_matrix(np.arange(1, len(self.tails) + 1))
