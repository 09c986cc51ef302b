"""The best plan that a search has passed through, kept up to date at the cost of what changed."""

import numpy as np

from app.solver.jit.arrays import Array
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import IndexSet, add, clear, members, new_index_set
from app.solver.model.instance import Instance
from app.solver.plan.plan import Plan
from app.solver.plan.score import WORST, Score, is_better, read_score, write_score
from app.solver.plan.snapshots import Snapshot


class BestTours(Bundle):
    successor: Array  # [node]
    score: Array
    outdated: IndexSet  # the vehicles whose committed tours may differ from these


def new_best_tours(instance: Instance) -> BestTours:
    successor = np.zeros(len(instance.nodes), np.uint32)
    return BestTours(successor, np.array(WORST), new_index_set(len(instance.vehicles)))


@inlined
def forget(instance: Instance, best: BestTours) -> None:
    for vehicle in range(len(instance.vehicles)):
        add(best.outdated, vehicle)


@inlined
def note_changes(plan: Plan, best: BestTours) -> None:
    for vehicle in members(plan.touched):
        add(best.outdated, vehicle)


@subroutine
def keep_if_best(plan: Plan, best: BestTours, score: Score) -> bool:
    """The plan as it stands, whether or not it is going to be committed."""
    if not is_better(score, read_score(best.score)):
        return False
    note_changes(plan, best)
    for vehicle in members(best.outdated):
        visits = plan.tours.visits[vehicle]
        for position in range(plan.tours.summaries[vehicle].size + 1):
            best.successor[visits[position].node] = visits[position + 1].node
    clear(best.outdated)
    note_changes(plan, best)
    write_score(best.score, score)
    return True


@inlined
def write_out(instance: Instance, best: BestTours, snapshot: Snapshot) -> None:
    count = 0
    for vehicle in instance.vehicles:
        first, node = count, best.successor[vehicle.start]
        while node != vehicle.end:
            snapshot.stops[count], node = node, best.successor[node]
            count += 1
        snapshot.sizes[vehicle.number] = count - first
    for field in range(len(best.score)):
        snapshot.score[field] = best.score[field]
