"""One cooling of the annealer, from hot to cold."""

from functools import partial
from itertools import cycle

import numpy as np

from app.solver.budget import Budget, Turn
from app.solver.editing import restore
from app.solver.incumbent import Incumbent
from app.solver.instance import Instance
from app.solver.model import Objective
from app.solver.rebuilding.annealing import anneal
from app.solver.rebuilding.workshop import new_workshop
from app.solver.score import TIE, Snapshot, copy_of, is_better, score_in

HOT, COLD = 4.0, 0.06  # temperatures, in mean legs
# What travel counts for beside a makespan or a duration, cooling after cooling.
TRAVEL_WEIGHTS = 0.1, 1.0, 0.01
MEETINGS = 12  # how often in a cooling a thread that is behind joins the one ahead


class Annealer:
    def __init__(
        self, instance: Instance, budget: Budget, generator: np.random.Generator, best: Incumbent
    ) -> None:
        self._instance, self._budget, self._best = instance, budget, best
        self._shop = new_workshop(instance, generator)
        is_travel = instance.objective == Objective.TRAVEL
        self._travel_weights = cycle([1.0] if is_travel else TRAVEL_WEIGHTS)

    def cool(self, start: Snapshot, turn: Turn) -> None:
        instance, shop, best = self._instance, self._shop, self._best
        restore(instance, shop.plan, start)
        shop.fitter.terms["travel_weight"] = weight = next(self._travel_weights)
        hot, fall = HOT * self._mean_leg(start) * weight, COLD / HOT
        shop.state["temperature"], shop.state["cooling"] = hot, fall ** (1 / turn.steps)

        own, known, meetings = copy_of(start), best.score, 0
        for _ in self._budget.spend(partial(anneal, instance, shop, own), turn):
            best.offer(own, "ruin_and_recreate")
            if self._budget.is_repeatable:
                continue
            shop.state["temperature"] = hot * fall**turn.progress
            if turn.progress * MEETINGS >= meetings + 1:
                meetings += 1
                if is_better(best.score, known) and is_better(best.score, score_in(own)):
                    restore(instance, shop.plan, best.snapshot)
                known = best.score

    def _mean_leg(self, plan: Snapshot) -> float:
        legs = int(plan.sizes.sum()) + int(np.count_nonzero(plan.sizes))
        instance, score = self._instance, score_in(plan)
        travel = score.travel_time
        if instance.objective == Objective.TRAVEL:
            travel = score.cost - instance.vehicles["fixed_cost"][plan.sizes > 0].sum()
        return float(travel / legs if travel > TIE else instance.typical_cost)
