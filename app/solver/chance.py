"""Random numbers from explicit state (SplitMix64), so that threads and reruns stay apart."""

import math

import numpy as np

from app.solver.arrays import Array
from app.solver.compiling import inlined


def new_chance(generator: np.random.Generator) -> Array:
    return generator.integers(2**64, size=1, dtype=np.uint64)


@inlined
def uniform(chance: Array) -> float:
    """A number in [0, 1)."""
    chance[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = chance[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(chance: Array, bound: int) -> int:
    return int(uniform(chance) * bound)


@inlined
def exponential(chance: Array) -> float:
    return -math.log(1.0 - uniform(chance))
