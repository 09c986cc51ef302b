"""Spells of packing: to get every order in, and then to do so with fewer vehicles."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from app.solver.budget import Budget
from app.solver.editing import restore, take_snapshot
from app.solver.instance import NONE, Instance
from app.solver.rebuilding.mending import shed_faults
from app.solver.rebuilding.packing import give_up_tour, pack
from app.solver.rebuilding.workshop import new_workshop
from app.solver.score import FAULTS, Snapshot, new_snapshot, score_in


class Squeezer:
    """Keeps its plan and its absences from spell to spell, for as long as its goal stands."""

    def __init__(self, instance: Instance, budget: Budget, generator: np.random.Generator) -> None:
        self._instance, self._budget = instance, budget
        self._shop = new_workshop(instance, generator)
        self._best = new_snapshot(instance)
        self._goal: int | None = None

    @property
    def orders_out(self) -> int:
        return int(np.count_nonzero(self._shop.plan.tour_of == NONE))

    def aim_below(self, snapshot: Snapshot) -> bool:
        """Take aim at a plan without the snapshot's faults, or else with a tour fewer."""
        instance, shop = self._instance, self._shop
        is_flawed = any(score_in(snapshot)[:FAULTS])
        used = int(np.count_nonzero(snapshot.sizes))
        goal = len(instance.vehicles) if is_flawed else used - 1
        if goal == self._goal:
            return self.orders_out > 0
        vehicles = instance.vehicles
        spare = (snapshot.sizes > 0) & (vehicles["locked_count"] == 0)
        spare &= vehicles["fixed_cost"] > instance.typical_cost
        if not is_flawed and (goal == 0 or not spare.any()):
            return False

        restore(instance, shop.plan, snapshot)
        shed_faults(instance, shop, False)
        if not is_flawed:
            stops_for_saving = snapshot.sizes[spare] / vehicles["fixed_cost"][spare]
            give_up_tour(instance, shop, int(np.flatnonzero(spare)[stops_for_saving.argmin()]))
        take_snapshot(instance, shop.plan, self._best)
        self._goal = shop.fitter.terms["most_tours"] = goal
        return self.orders_out > 0

    def squeeze(self, steps: float) -> Iterator[Snapshot]:
        """Yields the plan with the least left out, until nothing is."""
        for _ in self._budget.spend(partial(pack, self._instance, self._shop, self._best), steps):
            yield self._best
