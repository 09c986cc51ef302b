"""Names for the kinds of array that kernels work on."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Records = NDArray[Any]
Record = Any
"""One entry of a structured array. Kernels write `entry.field`, Python `entry["field"]`."""


def record(**fields: Any) -> np.dtype[Any]:
    """Indices are best unsigned: numba checks a signed one for counting from the end."""
    return np.dtype(list(fields.items()), align=True)
