"""A plan under search by several threads, each of which changes only a group of nearby tours.

Their gains add up (Santini, Schneider, Vidal and Vigo 2023). The groups are drawn anew very
often, so no border stands for long. With one thread, the only group is the whole plan.
"""

from dataclasses import replace
from math import ceil

import numpy as np

from app.solver.jit.arrays import Array
from app.solver.lns.builder import Builder
from app.solver.lns.state import LnsState
from app.solver.lns.tasks import Task, run
from app.solver.model.instance import NONE, Instance
from app.solver.model.matrices import legs_between
from app.solver.plan.plan import SETTLED, all_out, has_independent_tours
from app.solver.plan.score import Score, is_better
from app.solver.plan.snapshots import (
    Snapshot,
    merge_into,
    new_snapshot,
    only_tours,
    score_in,
    vehicles_in,
)

FEWEST_STOPS, FEWEST_TOURS = 200, 3  # for each thread
MARGIN = 1.2  # on the first thread's share of a slice, so that the others seldom leave a remainder
ENDLESS = 2**62  # steps


def is_decomposable(instance: Instance, threads: int) -> bool:
    is_large = instance.stop_count >= FEWEST_STOPS * threads
    has_tours = len(instance.vehicles) >= FEWEST_TOURS * threads
    return is_large and has_tours and has_independent_tours(instance)


def offsets_of_orders(instance: Instance, generator: np.random.Generator) -> Array:
    """Along a random direction: how much nearer each is to one stop than to another."""
    places = instance.nodes["place"][instance.orders["last"]]
    poles = generator.choice(places, size=(2, 1))
    times = legs_between(instance, instance.vehicles[0]["time"], poles, places)
    offsets: Array = times[0] - times[1]
    return offsets


class Decomposition:
    def __init__(self, builder: Builder, steps_a_split: float) -> None:
        """The groups stand for so many steps for each stop."""
        self._instance, self._builder = builder.instance, builder
        first, *others = map(builder.new_state, range(builder.workers.threads))
        self._states = [first, *(replace(state, absences=first.absences) for state in others)]
        self._bests = [new_snapshot(self._instance) for _ in self._states]
        self._all_out = all_out(self._instance)
        self._steps_a_split = ceil(steps_a_split * self._instance.stop_count)
        self._steps_left = 0  # until the groups are drawn anew
        self._most_tours = 0
        self.groups: list[LnsState] = []

    def steer(self, **values: float) -> None:
        """Sets fields of every thread's control or guidance."""
        for state in self._states:
            for name, value in values.items():
                is_control = name in (state.control.dtype.names or ())
                (state.control if is_control else state.inserter.guidance)[name] = value

    def load(self, plan: Snapshot, most_tours: int | None = None) -> None:
        """The plan's score is not read."""
        instance, used = self._instance, int(np.count_nonzero(plan.sizes))
        self._most_tours = len(instance.vehicles) if most_tours is None else most_tours
        self._steps_left = self._steps_a_split
        self.groups = self._states[: max(used // FEWEST_TOURS, 1)]
        group_of_vehicle, group_of_order = self._draw_groups(plan)
        for group, state in enumerate(self.groups):
            is_own = group_of_vehicle == group
            state.plan.is_withheld[:] = ~is_own
            self._confine(state, group_of_order == group)
            allowed = len(instance.vehicles)
            if self._most_tours < allowed:  # only the first may open the last few
                unused = self._most_tours - used if group == 0 else 0
                allowed = int(np.count_nonzero(plan.sizes[is_own])) + unused
            state.control["most_tours"] = allowed
            run(instance, state, Task.LOAD, only_tours(plan, is_own))
            run(instance, state, Task.SAVE, self._bests[group])

    def advance(self, task: Task, best: Snapshot, steps: int) -> int:
        """Takes about so many steps and counts them. `best` is replaced by any better plan."""
        taken = 0
        while taken < steps and len(self.groups) > 1:
            taken += self._fork(task, min(steps - taken, self._steps_left))
            bests = self._bests[: len(self.groups)]
            if is_better(Score(*np.sum([part.score for part in bests], axis=0)), score_in(best)):
                merge_into(best, bests)
            if self._steps_left <= 0:
                self.load(self._current(), self._most_tours)
        if taken < steps:
            taken += run(self._instance, self.groups[0], task, best, steps - taken)
        return taken

    def _fork(self, task: Task, steps: int) -> int:
        """The others halt with the first thread, unless the search must be repeatable."""
        instance, count = self._instance, len(self.groups)
        is_repeatable = self._builder.budget.is_repeatable
        if is_repeatable:  # the steps are dealt in turn, wherever a slice ends
            left = self._steps_left
            shares = [(left + k) // count - (left - steps + k) // count for k in range(count)]
        else:
            shares = [ceil(MARGIN * steps / count), *[ENDLESS] * (count - 1)]
        first, *others = zip(self.groups, [task] * count, self._bests, shares, strict=False)
        running = [self._builder.workers.pool.submit(run, instance, *call) for call in others]
        try:
            taken = run(instance, *first)
        finally:
            self.steer(halts=not is_repeatable)
        taken += sum(thread.result() for thread in running)
        self.steer(halts=False)
        self._steps_left -= taken
        return taken

    def _current(self) -> Snapshot:
        parts = self._bests[: len(self.groups)]
        for state, part in zip(self.groups, parts, strict=True):
            run(self._instance, state, Task.SAVE, part)
        whole = new_snapshot(self._instance)
        merge_into(whole, parts)
        return whole

    def _confine(self, state: LnsState, is_own_order: Array) -> None:
        state.plan.vehicle_of[:] = np.where(is_own_order, self._all_out, SETTLED)
        movable = state.neighbours.movable
        own = movable[is_own_order[self._instance.nodes["order"][movable]]]
        own = own if len(own) else movable[:1]  # all are locked, but steps must have a centre
        state.own[: len(own)] = own
        state.control["own_count"], state.control["region"] = len(own), own[:1].sum()
        state.control["is_one_of_several"] = len(self.groups) > 1

    def _draw_groups(self, plan: Snapshot) -> tuple[Array, Array]:
        """Of each vehicle and each order: slices with as many stops, across a random direction."""
        instance, count, generator = self._instance, len(self.groups), self._builder.generator
        if count == 1:
            return np.zeros(len(instance.vehicles), int), np.zeros(len(instance.orders), int)
        vehicles, orders = (
            vehicles_in(plan),
            instance.nodes["order"][plan.stops[: plan.sizes.sum()]],
        )
        offsets = offsets_of_orders(instance, generator)
        centres = np.bincount(vehicles, offsets[orders], len(plan.sizes)) / plan.sizes.clip(min=1)
        along = np.argsort(centres, kind="stable")
        middles = plan.sizes[along].cumsum() - plan.sizes[along] / 2
        group_of_vehicle = generator.integers(count, size=len(along))
        is_used = plan.sizes[along] > 0
        group_of_vehicle[along[is_used]] = middles[is_used] * count // len(orders)

        nearest_tour = np.searchsorted(centres[along[is_used]], offsets).clip(max=is_used.sum() - 1)
        group_of_order = group_of_vehicle[along[is_used]][nearest_tour]
        bound_to = instance.orders["locked_to"].copy()
        bound_to[orders] = vehicles
        return group_of_vehicle, np.where(
            bound_to == NONE, group_of_order, group_of_vehicle[bound_to]
        )
