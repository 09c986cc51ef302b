"""Spells of packing: to get every order in, and then to do so with fewer vehicles."""

from functools import partial

import numpy as np

from app.solver.budget import Budget, Turn
from app.solver.editing import restore, take_snapshot
from app.solver.incumbent import Incumbent
from app.solver.instance import NONE, Instance
from app.solver.rebuilding.builder import Builder
from app.solver.rebuilding.mending import shed_faults
from app.solver.rebuilding.packing import give_up_tour, pack
from app.solver.rebuilding.workshop import new_workshop
from app.solver.score import FAULTS, Snapshot, new_snapshot, score_in

# The most that packing may take of a cycle's time.
SHARE_FOR_FAULTS, SHARE_WHEN_STUCK, SHARE_FOR_VEHICLES = 0.4, 0.15, 0.8
ANNEALING_GAIN = 0.1  # a guess at the share of travel that annealing would save


class Squeezer:
    """Keeps its plan and its absences from spell to spell, for as long as its goal stands."""

    def __init__(
        self, instance: Instance, budget: Budget, generator: np.random.Generator, best: Incumbent
    ) -> None:
        self._instance, self._budget, self._best = instance, budget, best
        self._builder = Builder(instance, budget, generator, best)
        self._shop = new_workshop(instance, generator)
        self._fullest = new_snapshot(instance)
        self._goal: int | None = None
        self._is_stuck = False

    def squeeze(self, steps: float, share: float) -> None:
        """Reach for one goal after another, for so many steps or a share of the budget."""
        turn, before = Turn(self._budget, steps, share * self._fair_share()), self._best.score
        advance = partial(pack, self._instance, self._shop, self._fullest)
        while not turn.is_over() and self._take_aim(self._best.snapshot):
            for _ in self._budget.spend(advance, turn):
                if self._instance.may_drop:
                    self._best.offer(self._fullest, "ruin_and_recreate")
                if self._goal != self._goal_below(self._best.snapshot):
                    break
            self._builder.offer(self._fullest, "ruin_and_recreate")
        self._is_stuck = self._best.score[:FAULTS] >= before[:FAULTS]

    def _fair_share(self) -> float:
        """The more a vehicle costs beside what annealing could save, the more time it is worth."""
        score = self._best.score
        if not score.is_flawless:
            return SHARE_WHEN_STUCK if self._is_stuck else SHARE_FOR_FAULTS
        fixed_costs = self._instance.vehicles["fixed_cost"][self._best.snapshot.sizes > 0]
        saving = float(fixed_costs.max(initial=0.0))
        return (
            SHARE_FOR_VEHICLES
            * saving
            / max(saving + ANNEALING_GAIN * (score.cost - fixed_costs.sum()), 1e-9)
        )

    def _goal_below(self, snapshot: Snapshot) -> int:
        """The most tours that may be used."""
        if score_in(snapshot).is_flawless:
            return int(np.count_nonzero(snapshot.sizes)) - 1
        return len(self._instance.vehicles)

    def _take_aim(self, snapshot: Snapshot) -> bool:
        """Whether there is work in a plan without the snapshot's faults, or with a tour fewer."""
        instance, shop, goal = self._instance, self._shop, self._goal_below(snapshot)
        if goal != self._goal:
            is_flawless, vehicles = score_in(snapshot).is_flawless, instance.vehicles
            spare = (snapshot.sizes > 0) & (vehicles["locked_count"] == 0)
            spare &= vehicles["fixed_cost"] > instance.typical_cost
            if is_flawless and (goal == 0 or not spare.any()):
                return False
            restore(instance, shop.plan, snapshot)
            shed_faults(instance, shop, False)
            if is_flawless:
                stops_for_saving = snapshot.sizes[spare] / vehicles["fixed_cost"][spare]
                give_up_tour(instance, shop, int(np.flatnonzero(spare)[stops_for_saving.argmin()]))
            take_snapshot(instance, shop.plan, self._fullest)
            self._goal = shop.fitter.terms["most_tours"] = goal
        return bool((shop.plan.tour_of == NONE).any())
