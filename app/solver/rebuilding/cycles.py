"""Cycles of packing and annealing, each longer than the last."""

from math import inf

import numpy as np

from app.solver.budget import Budget, Turn
from app.solver.incumbent import Incumbent
from app.solver.instance import Instance
from app.solver.rebuilding.cooling import Annealer
from app.solver.rebuilding.squeezing import Squeezer
from app.solver.score import Snapshot, is_better

FIRST_STEPS, MOST_STEPS = 10, 3000  # for each order
GROWTH = 4
EARLY_SHARE = 0.1  # of the budget, at most, for a cycle that a longer one will outdo


class Rebuilder:
    """Short cycles give a fair plan early. The last is stretched to end with the budget."""

    def __init__(
        self, instance: Instance, budget: Budget, generator: np.random.Generator, best: Incumbent
    ) -> None:
        self._budget, self._best = budget, best
        self._squeezer = Squeezer(instance, budget, generator, best)
        self._annealer = Annealer(instance, budget, generator, best)
        self._steps: float = FIRST_STEPS * (len(instance.orders) + 10)
        self._most_steps = MOST_STEPS * len(instance.orders)
        self._last_share = 0.0  # of the budget, that the last cycle took

    def run_cycle(self, start: Snapshot) -> None:
        budget, best = self._budget, self._best
        began, before = budget.used, best.score
        # Only a search that may end early needs to finish cycles to learn when it is time.
        is_growing = self._steps < self._most_steps and not budget.clock.ends_early
        room_needed = self._last_share * (GROWTH / EARLY_SHARE if is_growing else GROWTH)
        steps, share = self._steps, EARLY_SHARE if is_growing else 1.0
        if room_needed > 1 - began:
            steps, share = inf, 1.0

        self._squeezer.squeeze(steps, share)
        if is_better(best.score, before):
            start = best.snapshot
        self._annealer.cool(start, Turn(budget, steps, share))
        self._last_share = budget.used - began
        self._steps = min(GROWTH * self._steps, self._most_steps)
