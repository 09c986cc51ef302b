"""Whole, scored plans from partial or doubtful ones."""

from concurrent.futures import Executor
from functools import partial
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from app.solver.control.budget import Budget
from app.solver.control.incumbent import Incumbent
from app.solver.lns.neighbours import new_neighbours
from app.solver.lns.savings import savings_tours, suits_savings
from app.solver.lns.state import LnsState, new_state
from app.solver.lns.sweep import sort_for_sweep
from app.solver.lns.tasks import Task, run
from app.solver.model.instance import NONE, Instance
from app.solver.model.options import Part
from app.solver.model.problem import Objective
from app.solver.plan.snapshots import (
    Snapshot,
    append_orders,
    locked_tours,
    new_snapshot,
    snapshot_of,
)

GRACE = 0.04  # seconds for which a plan is still built with care after the search has stopped
FIRST_PLAN = 0.7  # seconds of that care, after which a hasty plan is offered meanwhile
MOST_UNSWEPT = 1500  # orders. More would take too long to try in every tour
CHAINS_TRIED = 16  # and one more for each vehicle
# What travel counts for in a fleet's first plans, beside a makespan.
MAKESPAN_TRAVEL_WEIGHTS = 0.002, 0.1


class Workers(NamedTuple):
    """The threads of one search: the caller's, and the others in a pool."""

    threads: int
    pool: Executor


ALONE = Workers(1, Executor())


class Builder:
    """Also holds what the parts of one thread's search share."""

    def __init__(
        self,
        instance: Instance,
        budget: Budget,
        generator: np.random.Generator,
        best: Incumbent,
        workers: Workers = ALONE,
    ) -> None:
        self.instance, self.budget, self.generator, self.best = instance, budget, generator, best
        self.workers = workers
        self._neighbours = [new_neighbours(instance) for _ in range(workers.threads)]
        self._state = self.new_state()

    def new_state(self, thread: int = 0) -> LnsState:
        return new_state(self.instance, self._neighbours[thread], self.generator)

    def offer_from_scratch(self) -> None:
        if len(self.instance.orders) > MOST_UNSWEPT:  # savings take long, so a sweep comes first
            self._offer_insertions()
            self._offer_savings()
        elif not self._offer_savings():
            self._offer_insertions()

    def _offer_savings(self) -> bool:
        instance, neighbours = self.instance, self._state.neighbours
        if not suits_savings(instance, neighbours.movable):
            return False
        self.budget.finish(partial(self._run, Task.LIST_NEIGHBOURS, new_snapshot(instance)), 0.0)
        tours = savings_tours(instance, neighbours, self.budget.clock)
        if tours is not None:
            self.offer(tours, "insertion", mend=True)
        return tours is not None

    def _offer_insertions(self) -> None:
        instance, state = self.instance, self._state
        spreads = instance.objective == Objective.MAKESPAN and len(instance.vehicles) > 1
        weights = MAKESPAN_TRAVEL_WEIGHTS if spreads else [1.0]
        for weight, serves_all in product(weights, [True, False][: 1 + instance.has_penalties]):
            state.inserter.guidance["travel_weight"] = weight
            state.control["serves_all"] = serves_all
            self.offer(snapshot_of(instance, locked_tours(instance)), "insertion")
            if self.budget.clock.has_stopped():
                break
        state.control["serves_all"] = False

    def offer(
        self, tours: Snapshot, part: Part, *, mend: bool = False, fill: bool = True
    ) -> Snapshot:
        """Completes the tours, and offers them as the best plan.

        With `mend`, the orders that are to blame for faults are inserted anew.
        """
        instance, whole = self.instance, new_snapshot(self.instance)
        self._run(Task.LOAD, tours)
        shed = self._run(
            Task.SHED_FAULTS if mend or instance.may_drop else Task.SHED_BREACHES, whole
        )
        if fill or shed:
            self._fill(whole)
        if instance.has_penalties:
            self._run(Task.DECLINE_UNPROFITABLE, whole)
        self._run(Task.SAVE, whole)
        self.best.offer(whole, part)
        return whole

    def without_faults(self, plan: Snapshot, vehicle: int | None) -> Snapshot:
        """Less the orders that are to blame for its faults, and those of the vehicle."""
        rest = new_snapshot(self.instance)
        self._run(Task.LOAD, plan)
        self._run(Task.SHED_FAULTS, plan)
        if vehicle is not None:
            self._run(Task.REMOVE_TOUR, plan, vehicle)
        self._run(Task.SAVE, rest)
        return rest

    def _fill(self, scratch: Snapshot) -> None:
        instance, state = self.instance, self._state
        waiting = self._run(Task.BANK_UNASSIGNED, scratch)
        state.control["is_sweeping"] = is_sweeping = waiting > MOST_UNSWEPT
        if is_sweeping:
            sort_for_sweep(instance, state.bank[:waiting])
        is_awaited = self.best.find is None and not self.budget.is_repeatable
        insert = partial(self._run, Task.INSERT_WITH_CARE, scratch)
        self.budget.finish(insert, GRACE, FIRST_PLAN if is_awaited else inf)
        if state.control["waiting"][0] and self.budget.clock.has_stopped():
            self._fill_in_haste(scratch)
        elif state.control["waiting"][0]:
            self._offer_meanwhile(scratch)
            self._fill(scratch)
        elif not instance.metric and self._run(Task.BANK_UNASSIGNED, scratch):
            self._run(Task.INSERT_CHAINS, scratch, CHAINS_TRIED + len(instance.vehicles))

    def _offer_meanwhile(self, scratch: Snapshot) -> None:
        """The plan so far, filled in haste. It is then loaded again as it was."""
        so_far = new_snapshot(self.instance)
        self._run(Task.SAVE, so_far)
        self._fill_in_haste(scratch)
        self._run(Task.SAVE, scratch)
        self.best.offer(scratch, "insertion")
        self._run(Task.LOAD, so_far)

    def _fill_in_haste(self, scratch: Snapshot) -> None:
        instance, state = self.instance, self._state
        waiting = state.bank["order"][: state.control["waiting"][0]][::-1].copy()
        self._run(Task.INSERT_IN_HASTE, scratch)
        is_due = (state.plan.vehicle_of == NONE) & instance.orders["must_serve"]
        if is_due.any():
            due = dict.fromkeys(
                [*waiting[is_due[waiting]].tolist(), *np.flatnonzero(is_due).tolist()]
            )
            self._run(Task.SAVE, scratch)
            self._run(Task.LOAD, append_orders(instance, scratch, list(due)))
            self._run(Task.SHED_BREACHES, scratch)

    def _run(self, task: Task, snapshot: Snapshot, number: int = 0) -> int:
        return run(self.instance, self._state, task, snapshot, number)
