"""Straight lines or great circles between points: a matrix that takes no memory."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import cdist

Floats = NDArray[np.float64]


@dataclass(frozen=True, slots=True, eq=False)
class Lines:
    points: Floats  # [place, axis], in three dimensions
    diameter: float = 0.0  # of the sphere on which they lie, or zero on a plane
    is_rounded: bool = False  # to whole numbers, a half upwards

    @classmethod
    def on_plane(cls, points: ArrayLike, *, is_rounded: bool = False) -> Self:
        flat = np.array(points, np.float64).reshape(-1, 2)
        return cls(np.pad(flat, ((0, 0), (0, 1))), is_rounded=is_rounded)

    @classmethod
    def on_sphere(cls, degrees: ArrayLike, radius: float) -> Self:
        """Of pairs of latitude and longitude."""
        lat, lon = np.radians(np.array(degrees, np.float64).reshape(-1, 2)).T
        points = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
        return cls(radius * np.column_stack(points), 2 * radius)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, places: tuple[ArrayLike, ArrayLike]) -> Floats:
        """Origins and destinations are numbers or arrays of them, which broadcast."""
        origins, destinations = (np.take(self.points, np.asarray(some), axis=0) for some in places)
        squares = np.square(origins - destinations)
        return self._along(np.asarray(np.sqrt(squares[..., 0] + squares[..., 1] + squares[..., 2])))

    def matrix(self) -> Floats:
        return self._along(cdist(self.points, self.points))

    def _along(self, chords: Floats) -> Floats:
        """In place, to hold one matrix only. Kernels do the same in `legs`."""
        if self.diameter > 0:
            chords /= self.diameter
            np.arcsin(np.minimum(chords, 1.0, out=chords), out=chords)
            chords *= self.diameter
        if self.is_rounded:
            chords += 0.5
            np.floor(chords, out=chords)
        return chords


def filled(matrix: Floats | Lines) -> Floats:
    return matrix.matrix() if isinstance(matrix, Lines) else matrix
