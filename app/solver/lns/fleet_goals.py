"""Spells of fleet minimisation: to get every order in, and then to do so with fewer vehicles."""

from functools import partial

import numpy as np

from app.solver.control.budget import Turn
from app.solver.lns.builder import Builder
from app.solver.lns.decomposition import Decomposition
from app.solver.lns.tasks import Task
from app.solver.model.instance import NONE
from app.solver.model.problem import TOLERANCE
from app.solver.model.ties import has_no_alternative
from app.solver.plan.score import FAULTS
from app.solver.plan.snapshots import Snapshot, new_snapshot, score_in
from app.solver.rules.capacity import scalar_sizes

# The most that a spell may take of a cycle's time.
SHARE_FOR_FAULTS, SHARE_WHEN_STUCK, SHARE_FOR_VEHICLES = 0.4, 0.15, 0.8
WHOLE_FLEET = 0.01  # the share of insertions that try every vehicle
ENOUGH_TOURS = 32  # for the others
REMOVED, STRING_SHARE = 4.0, 0.75  # many short strings
STEPS_A_SPLIT = 2  # for each stop
TIGHT = 0.02  # the share of capacity to spare, below which some steps repack
REPACKING = 0.7  # the share of steps that do
ANNEALING_GAIN = 0.1  # a guess at the share of travel that annealing would save


class FleetMinimiser:
    """Keeps its plan and its absences from spell to spell, for as long as its goal stands."""

    def __init__(self, builder: Builder) -> None:
        self._instance, self._budget, self._best = builder.instance, builder.budget, builder.best
        self._builder, self._search = builder, Decomposition(builder, STEPS_A_SPLIT)
        self._search.steer(
            whole_fleet=WHOLE_FLEET,
            enough_tours=ENOUGH_TOURS,
            fewest_removed=REMOVED,
            string_share=STRING_SHARE,
        )
        self._vehicle_sizes = scalar_sizes(self._instance)[1]
        self._fullest = new_snapshot(self._instance)
        self._goal: int | None = None
        self._is_stuck = False

    def run(self, steps: float, share: float) -> None:
        """Reaches for one goal after another, for so many steps or a share of the budget."""
        turn, before = Turn(self._budget, steps, share * self._fair_share()), self._best.score
        while not turn.is_over() and self._take_aim(self._best.snapshot):
            advance = partial(self._search.advance, Task.FIT_ALL_IN, self._fullest)
            for _ in self._budget.spend(advance, turn):
                if self._instance.may_drop:
                    self._best.offer(self._fullest, "ruin_and_recreate")
                if not self._has_work() or self._goal != self._goal_below(self._best.snapshot):
                    break
            self._builder.offer(self._fullest, "ruin_and_recreate")
        self._is_stuck = self._best.score[:FAULTS] >= before[:FAULTS]

    def _has_work(self) -> bool:
        score = score_in(self._fullest)
        return score.missing > 0 or score.dropped > 0

    def _fair_share(self) -> float:
        """The more a vehicle costs beside what annealing could save, the more time it is worth."""
        score = self._best.score
        if not score.is_feasible:
            return SHARE_WHEN_STUCK if self._is_stuck else SHARE_FOR_FAULTS
        fixed_costs = self._instance.vehicles["fixed_cost"][self._best.snapshot.sizes > 0]
        saving = float(fixed_costs.max(initial=0.0))
        gain = ANNEALING_GAIN * (score.cost - fixed_costs.sum())
        return SHARE_FOR_VEHICLES * saving / max(saving + gain, 1e-9)

    def _goal_below(self, snapshot: Snapshot) -> int:
        """The most tours that may be used."""
        if score_in(snapshot).is_feasible:
            return int(np.count_nonzero(snapshot.sizes)) - 1
        return len(self._instance.vehicles)

    def _take_aim(self, snapshot: Snapshot) -> bool:
        """Whether there is work in a plan without the snapshot's faults, or with a tour fewer."""
        goal = self._goal_below(snapshot)
        if goal != self._goal:
            is_feasible = score_in(snapshot).is_feasible
            spare = self._spare_vehicle(snapshot) if is_feasible else None
            if is_feasible and spare is None:
                return False
            self._goal, self._fullest = goal, self._builder.without_faults(snapshot, spare)
            self._search.load(self._fullest, most_tours=goal)
            sizes = self._vehicle_sizes
            room = (sizes[self._fullest.sizes > 0] if is_feasible else sizes).sum()
            is_tight = 1 - TOLERANCE <= room <= 1 + TIGHT
            self._search.steer(repacking=REPACKING if is_tight else 0.0)
        return self._has_work()

    def _spare_vehicle(self, snapshot: Snapshot) -> int | None:
        """Of those that are dear, and without which the others can hold what is loaded at the
        start, the one with the fewest stops for its cost."""
        instance, vehicles, is_used = self._instance, self._instance.vehicles, snapshot.sizes > 0
        is_spare = is_used & (vehicles["locked_count"] == 0) & (is_used.sum() > 1)
        is_spare &= vehicles["fixed_cost"] > instance.typical_cost
        is_spare &= instance.balance == NONE or instance.balance_rate != NONE
        orders = instance.orders
        is_single = has_no_alternative(orders)
        load = instance.preload[orders["in_play"] & ~orders["is_optional"] & is_single].sum(axis=0)
        capacity = np.where(
            vehicles["has_reloads"][:, None], load, instance.capacity.clip(max=load)
        )
        is_spare &= (capacity[is_used].sum(axis=0) - capacity + TOLERANCE >= load).all(axis=1)
        spare = np.flatnonzero(is_spare)
        if len(spare) == 0:
            return None
        return int(spare[(snapshot.sizes[spare] / vehicles["fixed_cost"][spare]).argmin()])
