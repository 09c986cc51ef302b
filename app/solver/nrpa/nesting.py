"""Algorithm 1, with its recursion unrolled so that it can stop after any rollout and go on."""

import numpy as np

from app.solver.arrays import Array, Records, record
from app.solver.bundles import Bundle
from app.solver.compiling import inlined, kernel
from app.solver.editing import put_aside
from app.solver.instance import Instance
from app.solver.nrpa.fleet_rollout import roll_out_fleet
from app.solver.nrpa.policy import HEADER, adapt
from app.solver.nrpa.rollout import Course, roll_out
from app.solver.rebuilding.workshop import Workshop
from app.solver.score import WORST, Score, Snapshot, is_better, read_score, write_score

LEVEL = record(iteration="i8", trace_length="i8")


class Nest(Bundle):
    """Level 0 is the latest rollout. Each level above has a policy and its best trace."""

    levels: Records
    scores: Array  # [level, field]
    traces: Array  # [level, entry]
    weights: Array  # [level - 1, from node, move]: the last move ends the tour


def new_nest(instance: Instance, level: int) -> Nest:
    stops, fleet = instance.stop_count, len(instance.vehicles)
    longest_trace = (stops + 1) * (stops // 2 + fleet + 1) + HEADER * (stops + fleet + 1) + stops
    return Nest(
        levels=np.zeros(level + 1, LEVEL),
        scores=np.zeros((level + 1, len(Score._fields))),
        traces=np.zeros((level + 1, longest_trace + stops), np.uint32),
        weights=np.zeros((level, len(instance.nodes), stops + 1), np.float32),
    )


@kernel
def descend(nest: Nest, level: int) -> None:
    """Begin the level's next iteration: each search below it starts from a copy of its policy."""
    for lower in range(level - 1, 0, -1):
        nest.levels[lower].iteration = 0
        source, target = nest.weights[lower], nest.weights[lower - 1]
        for origin in range(source.shape[0]):
            for move in range(source.shape[1]):
                target[origin, move] = source[origin, move]


@kernel
def search_tour(
    instance: Instance,
    nest: Nest,
    course: Course,
    shop: Workshop,
    best: Snapshot,
    iterations: int,
    alpha: float,
    rollouts: int,
) -> int:
    """Go on for so many rollouts, or until the top level is done. Returns how many it made."""
    desk, chance = shop.plan.desk, shop.fitter.chance
    for made in range(rollouts):
        if nest.levels[-1].iteration == iterations:
            return made
        rival = read_score(nest.scores[1]) if nest.levels[1].iteration > 0 else WORST
        score, length = roll_out(
            instance, course, desk, nest.weights[0], nest.traces[0], chance, rival
        )
        if is_better(score, read_score(best.score)):
            for step in range(course.size):
                best.stops[step] = desk.sheet.stops[step]
            best.sizes[0] = course.size
            write_score(best.score, score)
        _ascend(nest, score, length, iterations, alpha)
    return rollouts


@kernel
def search_fleet(
    instance: Instance,
    nest: Nest,
    shop: Workshop,
    best: Snapshot,
    iterations: int,
    alpha: float,
    rollouts: int,
) -> int:
    """`search_tour`, with the rollouts of a fleet."""
    for made in range(rollouts):
        if nest.levels[-1].iteration == iterations:
            return made
        score, length = roll_out_fleet(instance, shop, nest.weights[0], nest.traces[0])
        if is_better(score, read_score(best.score)):
            put_aside(shop.plan, score, best)
        _ascend(nest, score, length, iterations, alpha)
    return rollouts


@inlined
def _ascend(nest: Nest, score: Score, length: int, iterations: int, alpha: float) -> None:
    """Return a rollout's result to level 1, and on from each level that it completes."""
    write_score(nest.scores[0], score)
    nest.levels[0].trace_length = length
    for index in range(1, len(nest.levels)):
        level, result = nest.levels[index], read_score(nest.scores[index - 1])
        if level.iteration == 0 or not is_better(read_score(nest.scores[index]), result):
            write_score(nest.scores[index], result)
            level.trace_length = nest.levels[index - 1].trace_length
            for entry in range(level.trace_length):
                nest.traces[index, entry] = nest.traces[index - 1, entry]
        adapt(nest.weights[index - 1], nest.traces[index, : level.trace_length], alpha)
        level.iteration += 1
        if level.iteration < iterations:
            descend(nest, index)
            return
