"""Random numbers from explicit state (SplitMix64), so that threads and reruns stay apart."""

import math

import numpy as np

from app.solver.jit.arrays import Array
from app.solver.jit.compiling import inlined


def new_random(generator: np.random.Generator) -> Array:
    return generator.integers(2**64, size=1, dtype=np.uint64)


@inlined
def uniform(random: Array) -> float:
    """A number in [0, 1)."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined
def below(random: Array, bound: int) -> int:
    return int(uniform(random) * bound)


@inlined
def exponential(random: Array) -> float:
    return -math.log(1.0 - uniform(random))


@inlined
def one_of(random: Array, items: Array) -> int:
    return int(items[below(random, len(items))])
