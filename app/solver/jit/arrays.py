"""Names for the kinds of array that kernels work on."""

import math
import mmap
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Records = NDArray[Any]
Record = Any
"""One entry of a structured array. Kernels write `entry.field`, Python `entry["field"]`."""

_MAP_NORESERVE = 0x4000  # so that it may be larger than the machine's memory


def record(**fields: Any) -> np.dtype[Any]:
    """Indices are best unsigned: numba checks a signed one for counting from the end."""
    return np.dtype(list(fields.items()), align=True)


def mostly_unused(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    """Zeros that take memory only where written. Numpy would ask for huge pages, and fill them."""
    count = math.prod(shape)
    memory = mmap.mmap(-1, max(count, 1) * dtype.itemsize, mmap.MAP_PRIVATE | _MAP_NORESERVE)
    with suppress(OSError):  # a kernel without huge pages
        memory.madvise(mmap.MADV_NOHUGEPAGE)
    return np.frombuffer(memory, dtype, count).reshape(shape)
