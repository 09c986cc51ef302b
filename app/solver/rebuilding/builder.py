"""Whole, scored plans from partial or doubtful ones."""

from functools import partial

import numpy as np

from app.solver.budget import Budget
from app.solver.editing import restore, take_snapshot
from app.solver.incumbent import Incumbent
from app.solver.instance import Instance
from app.solver.options import Part
from app.solver.rebuilding.mending import place_queued, queue_all, shed_faults
from app.solver.rebuilding.workshop import new_workshop
from app.solver.score import Snapshot, new_snapshot
from app.solver.sequences import append_orders

GRACE = 0.04  # seconds for which a plan is still built with care after the search has stopped


class Builder:
    def __init__(
        self, instance: Instance, budget: Budget, generator: np.random.Generator, best: Incumbent
    ) -> None:
        self._instance, self._budget, self._best = instance, budget, best
        self._shop = new_workshop(instance, generator)

    def offer(
        self, tours: Snapshot, part: Part, *, mend: bool = False, fill: bool = True
    ) -> Snapshot:
        """Complete the tours, and offer them as the best plan."""
        whole = self._complete(tours, mend, fill)
        self._best.offer(whole, part)
        return whole

    def _complete(self, tours: Snapshot, mend: bool, fill: bool) -> Snapshot:
        """Insert the orders that are out. Those to blame for faults go out first, if they must."""
        instance, shop = self._instance, self._shop
        restore(instance, shop.plan, tours)
        gaps_only = not (mend or instance.may_drop)
        shed_faults(instance, shop, gaps_only)
        if fill or shop.state["waiting"][0]:
            queue_all(instance, shop)
            self._budget.finish(partial(place_queued, instance, shop), GRACE)
        waiting = shop.queue["order"][: shop.state["waiting"][0]][::-1]
        if instance.may_drop:
            waiting = waiting[instance.orders["required"][waiting]]
        if len(waiting):
            restore(
                instance, shop.plan, append_orders(instance, self._snapshot(), waiting.tolist())
            )
            shed_faults(instance, shop, True)
        return self._snapshot()

    def _snapshot(self) -> Snapshot:
        snapshot = new_snapshot(self._instance)
        take_snapshot(self._instance, self._shop.plan, snapshot)
        return snapshot
