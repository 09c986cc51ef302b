"""What Python can have done to a plan. One kernel does it all, so that each part compiles once."""

from enum import IntEnum

from app.solver.jit.compiling import kernel
from app.solver.lns.annealing import anneal
from app.solver.lns.construction import (
    bank_unassigned,
    insert_chains,
    insert_in_haste,
    insert_with_care,
    shed_faults,
)
from app.solver.lns.exact_insertion import insert_exactly
from app.solver.lns.fleet_minimisation import fit_all_in
from app.solver.lns.neighbours import list_next
from app.solver.lns.optional_orders import decline_unprofitable
from app.solver.lns.state import LnsState, aim_at_plan
from app.solver.lns.string_removal import remove_tour
from app.solver.model.instance import Instance
from app.solver.plan.best import forget, write_out
from app.solver.plan.editing import commit, load
from app.solver.plan.score import is_better, read_score, write_score
from app.solver.plan.snapshots import Snapshot, put_aside
from app.solver.plan.totals import score_of


class Task(IntEnum):
    LOAD = 0  # the snapshot
    SAVE = 1  # to the snapshot
    SHED_BREACHES = 2
    SHED_FAULTS = 3
    REMOVE_TOUR = 4  # of the vehicle with that number
    BANK_UNASSIGNED = 5
    INSERT_IN_HASTE = 6
    DECLINE_UNPROFITABLE = 7
    INSERT_EXACTLY = 8  # the order with that number
    # These take so many steps.
    INSERT_WITH_CARE = 9
    INSERT_CHAINS = 10
    LIST_NEIGHBOURS = 11
    # And these also replace the snapshot by any better plan.
    ANNEAL = 12
    FIT_ALL_IN = 13


def run(
    instance: Instance, state: LnsState, task: Task, snapshot: Snapshot, number: int = 0
) -> int:
    """Returns the steps taken, the orders taken out, or the vehicle chosen."""
    return _run(instance, state, task.value, snapshot, number)


@kernel
def _run(instance: Instance, state: LnsState, task: int, snapshot: Snapshot, number: int) -> int:
    plan = state.plan
    if task == Task.LOAD.value:
        load(instance, plan, snapshot)
        forget(instance, state.best)
        aim_at_plan(instance, state)
    elif task == Task.SAVE.value:
        put_aside(plan.tours, score_of(instance, plan), snapshot)
    elif task in (Task.SHED_BREACHES.value, Task.SHED_FAULTS.value):
        return shed_faults(instance, state, task == Task.SHED_BREACHES.value)
    elif task == Task.REMOVE_TOUR.value:
        remove_tour(instance, state, number)
        commit(instance, plan)
    elif task == Task.BANK_UNASSIGNED.value:
        return bank_unassigned(instance, state)
    elif task == Task.INSERT_IN_HASTE.value:
        insert_in_haste(instance, state)
    elif task == Task.DECLINE_UNPROFITABLE.value:
        decline_unprofitable(instance, state)
    elif task == Task.INSERT_EXACTLY.value:
        return insert_exactly(instance, state, number)
    elif task == Task.INSERT_WITH_CARE.value:
        return insert_with_care(instance, state, number)
    elif task == Task.INSERT_CHAINS.value:
        return insert_chains(instance, state, number)
    elif task == Task.LIST_NEIGHBOURS.value:
        return list_next(instance, state.neighbours, number)
    else:
        write_score(state.best.score, read_score(snapshot.score))
        if task == Task.ANNEAL.value:
            number = anneal(instance, state, number)
        else:
            number = fit_all_in(instance, state, number)
        if is_better(read_score(state.best.score), read_score(snapshot.score)):
            write_out(state.best, snapshot)
    return number
