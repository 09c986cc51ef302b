"""A policy gives a weight to each move from each node, and learns from the trace of a rollout.

The weights are exp(policy), so that drawing a move needs no exponentials. A trace lists, for each
step that had a choice: the node, the move made, the number of legal moves, and those moves.
"""

import math

import numpy as np

from app.solver.arrays import Array
from app.solver.chance import uniform
from app.solver.compiling import inlined, kernel, subroutine
from app.solver.instance import Instance
from app.solver.rules import leg

HEADER = 3
LIGHTEST, HEAVIEST = 1e-30, 1e30  # within the range of a 32-bit float
EARLY_END = 0.02  # the weight of ending a tour that could go on


@kernel
def lean_to_short_legs(instance: Instance, weights: Array, strength: float) -> None:
    """The initial policy: exp(-strength * leg / typical leg)."""
    scale = -strength / instance.typical_cost
    legs = instance.vehicles[0].cost
    for origin in range(len(weights)):
        place = instance.nodes[origin].place
        for stop in range(instance.stop_count):
            length = leg(instance, legs, place, instance.nodes[stop].place)
            weights[origin, stop] = max(math.exp(np.float32(scale * length)), LIGHTEST)
        weights[origin, instance.stop_count] = EARLY_END * math.exp(-strength / 2)


@inlined
def draw(weights: Array, moves: Array, count: int, chance: Array) -> int:
    """The index of one of the first `count` moves, by its weight."""
    if count == 1:
        return 0
    total = 0.0
    for index in range(count):
        total += weights[moves[index]]
    mark, passed = total * uniform(chance), 0
    for index in range(count - 1):
        mark -= weights[moves[index]]
        passed += mark >= 0
    return passed


@inlined
def note_step(trace: Array, length: int, origin: int, move: int, count: int) -> int:
    """Close the step whose legal moves are listed, and return the trace's new length."""
    trace[length], trace[length + 1], trace[length + 2] = origin, move, count
    return length + HEADER + count if count > 1 else length


@subroutine
def adapt(weights: Array, trace: Array, alpha: float) -> None:
    """Algorithm 3. A tour leaves each node once, so the weights can change in place."""
    reward, at = math.exp(alpha), 0
    while at < len(trace):
        row, made, count = weights[trace[at]], trace[at + 1], trace[at + 2]
        moves = trace[at + HEADER : at + HEADER + count]
        total = 0.0
        for move in moves:
            total += row[move]
        step = alpha / total
        for move in moves:
            row[move] = max(row[move] * _exp_of_minus(step * row[move]), LIGHTEST)
        row[made] = min(row[made] * reward, HEAVIEST)
        at += HEADER + count


@inlined
def _exp_of_minus(x: float) -> float:
    """exp(-x) to within 1e-5 of itself up to x = 1, several times faster."""
    x *= 1 / 16
    y = 1 - x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24))))
    y *= y
    y *= y
    y *= y
    return y * y
