"""Algorithm 1, with its recursion unrolled so that it can stop after any rollout and go on."""

import numpy as np

from app.solver.jit.arrays import Array, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, kernel
from app.solver.lns.state import LnsState
from app.solver.model.instance import Instance
from app.solver.nrpa.fleet_rollout import roll_out_fleet
from app.solver.nrpa.policy import HEADER, adapt
from app.solver.nrpa.polisher import Polisher
from app.solver.nrpa.polishing import polish
from app.solver.nrpa.rollout import roll_out
from app.solver.plan.score import WORST, Score, is_better, read_score, write_score
from app.solver.plan.snapshots import Snapshot, put_aside

LEVEL = record(iteration="i8", trace_length="i8")


class Levels(Bundle):
    """Level 0 is the latest rollout. Each level above has a policy and its best trace."""

    progress: Records
    scores: Array  # [level, field]
    traces: Array  # [level, entry]
    weights: Array  # [level - 1, from node, move]: the last move ends the tour


def new_levels(instance: Instance, level: int) -> Levels:
    stops, fleet = instance.stop_count, len(instance.vehicles)
    steps, reloads = instance.most_visits + fleet + 1, stops - instance.first_reload
    # Each step has one order fewer to choose from, but for alternatives and reloads.
    longest_trace = (stops + 1) * (steps // 2 + fleet + 1) + (HEADER + reloads) * steps + stops
    longest_trace += (stops + 1) * fleet * instance.has_reloads
    return Levels(
        progress=np.zeros(level + 1, LEVEL),
        scores=np.zeros((level + 1, len(Score._fields))),
        traces=np.zeros((level + 1, longest_trace + stops), np.uint32),
        weights=np.zeros((level, len(instance.nodes), stops + 1), np.float32),
    )


@kernel
def descend(levels: Levels, level: int) -> None:
    """Begin the level's next iteration: each search below it starts from a copy of its policy."""
    for lower in range(level - 1, 0, -1):
        levels.progress[lower].iteration = 0
        source, target = levels.weights[lower], levels.weights[lower - 1]
        for origin in range(source.shape[0]):
            for move in range(source.shape[1]):
                target[origin, move] = source[origin, move]


@kernel
def search(
    instance: Instance,
    levels: Levels,
    polisher: Polisher,
    state: LnsState,
    is_one_tour: bool,
    best: Snapshot,
    iterations: int,
    alpha: float,
    rollouts: int,
) -> int:
    """Goes on for so many rollouts, or until the top level is done. Returns how many it made."""
    plan, weights, trace = state.plan, levels.weights[0], levels.traces[0]
    for made in range(rollouts):
        if levels.progress[-1].iteration == iterations:
            return made
        if is_one_tour:
            score, length = _roll_out_tour(instance, levels, polisher, state)
            if is_better(score, read_score(best.score)):
                rollout = polisher.rollout
                for step in range(rollout.size):
                    best.stops[step] = plan.trial.timetable.stops[step]
                    rollout.rank[best.stops[step]] = step + 1
                best.sizes[0] = rollout.size
                write_score(best.score, score)
        else:
            score, length = roll_out_fleet(instance, state, weights, trace)
            if is_better(score, read_score(best.score)):
                put_aside(plan.tours, score, best)
        _ascend(levels, score, length, iterations, alpha)
    return rollouts


@inlined
def _roll_out_tour(
    instance: Instance, levels: Levels, polisher: Polisher, state: LnsState
) -> tuple[Score, int]:
    """Leaves the tour in the trial's timetable: as polished, unless it was better as drawn."""
    rollout, store, random = polisher.rollout, state.plan.trial, state.random
    weights, trace, stops = levels.weights[0], levels.traces[0], store.timetable.stops
    has_rival = levels.progress[1].iteration > 0 and not rollout.is_polished
    rival = read_score(levels.scores[1]) if has_rival else WORST
    drawn = roll_out(instance, rollout, store, weights, trace, random, rival, False)
    if not (rollout.is_polished and polish(instance, polisher, stops, random)):
        return drawn
    polished = roll_out(instance, rollout, store, weights, trace, random, WORST, True)
    if not is_better(drawn[0], polished[0]):
        return polished
    for step in range(rollout.size):
        stops[step] = polisher.drawn[step]
    return roll_out(instance, rollout, store, weights, trace, random, WORST, True)


@inlined
def _ascend(levels: Levels, score: Score, length: int, iterations: int, alpha: float) -> None:
    """Return a rollout's result to level 1, and on from each level that it completes."""
    write_score(levels.scores[0], score)
    levels.progress[0].trace_length = length
    for index in range(1, len(levels.progress)):
        level, result = levels.progress[index], read_score(levels.scores[index - 1])
        if level.iteration == 0 or not is_better(read_score(levels.scores[index]), result):
            write_score(levels.scores[index], result)
            level.trace_length = levels.progress[index - 1].trace_length
            for entry in range(level.trace_length):
                levels.traces[index, entry] = levels.traces[index - 1, entry]
        adapt(levels.weights[index - 1], levels.traces[index, : level.trace_length], alpha)
        level.iteration += 1
        if level.iteration < iterations:
            descend(levels, index)
            return
