"""One cooling of the annealer, from hot to cold."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from app.solver.budget import Budget
from app.solver.editing import restore
from app.solver.instance import Instance
from app.solver.rebuilding.annealing import anneal
from app.solver.rebuilding.workshop import TUNE, new_workshop
from app.solver.score import Snapshot, copy_of, score_in

TRAVEL_WEIGHTS = 0.1, 1.0, 0.01


class Annealer:
    def __init__(self, instance: Instance, budget: Budget, generator: np.random.Generator) -> None:
        self._instance, self._budget = instance, budget
        self._shop = new_workshop(instance, generator)
        self._cycles = 0

    def cool(self, start: Snapshot, steps: float, until: float) -> Iterator[tuple[Snapshot, float]]:
        """Yields the cycle's best plan and its progress, for `steps` or `until` a share of the
        budget is used, whichever comes first."""
        instance, shop, budget = self._instance, self._shop, self._budget
        best, state = copy_of(start), shop.state[0]
        restore(instance, shop.plan, start)
        weight = 1.0
        if instance.objective != 0:
            weight = TRAVEL_WEIGHTS[self._cycles % len(TRAVEL_WEIGHTS)]
        shop.fitter.terms["travel_weight"] = weight
        self._cycles += 1
        legs = int(start.sizes.sum()) + np.count_nonzero(start.sizes)
        mean_leg = (
            score_in(start).travel_time
            / max(legs, 1)
            * instance.typical_cost
            / instance.typical_time
        )
        hot = TUNE[7] * (mean_leg or instance.typical_cost) * weight
        fall = TUNE[8] / TUNE[7]

        began, taken = budget.used, 0
        if budget.is_repeatable:
            steps = max(
                1, min(steps, (until - began) * (budget.iterations + budget.iterations_left))
            )
        state["temperature"], state["cooling"] = hot, fall ** (1 / steps)
        for done in budget.spend(partial(anneal, instance, shop, best), np.ceil(steps)):
            taken += done
            progress = taken / steps
            if not budget.is_repeatable:
                progress = max(progress, (budget.used - began) / max(until - began, 1e-9))
                state["temperature"] = hot * fall**progress
            yield best, progress
            if progress >= 1:
                return

    def switch_to(self, snapshot: Snapshot) -> None:
        """Go on from another plan, at the same temperature."""
        restore(self._instance, self._shop.plan, snapshot)
