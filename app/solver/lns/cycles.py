"""Cycles of fleet minimisation and annealing, each longer than the last."""

from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from app.solver.control.budget import Turn
from app.solver.control.incumbent import Incumbent
from app.solver.lns.builder import Builder
from app.solver.lns.fleet_goals import FleetMinimiser
from app.solver.lns.population import Population, suits_population
from app.solver.lns.temperature import Annealer

FIRST_STEPS, MOST_STEPS = 10, 3000  # for each order
GROWTH = 4
EARLY_SHARE = 0.15  # of the budget, at most, for a cycle that a longer one will outdo
TIER_RATIO = 4  # a priority this many times the next lower one begins a tier
UPPER_TIERS_SHARE = 0.5  # of a cycle


class Cycles:
    """Short cycles give a fair plan early. The last is stretched to end with the budget."""

    def __init__(self, builder: Builder) -> None:
        self._builder, self._budget, self._best = builder, builder.budget, builder.best
        self._minimiser, self._annealer = FleetMinimiser(builder), Annealer(builder)
        orders = len(builder.instance.orders)
        self._steps: float = FIRST_STEPS * (orders + 10)
        self._most_steps = MOST_STEPS * orders
        self._last_share = 0.0  # of the budget, that the last cycle took

    def run_next(self) -> None:
        budget, clock, began = self._budget, self._budget.clock, self._budget.used
        end = clock.early_limit / clock.limit if clock.elapsed < clock.early_limit else 1.0
        # Only a search that may end early needs to finish cycles to learn when it is time.
        is_growing = self._steps < self._most_steps and not clock.ends_early
        room_needed = self._last_share * (GROWTH / EARLY_SHARE if is_growing else GROWTH)
        if room_needed > end - began:
            self._run(inf, end)
        else:
            self._run(self._steps, began + (end - began) * (EARLY_SHARE if is_growing else 1))
        self._last_share = budget.used - began
        self._steps = min(GROWTH * self._steps, self._most_steps)

    def _run(self, steps: float, end: float) -> None:
        """Until `end` of the budget is used, at the latest."""
        best, used = self._best, self._budget.used
        if best.score.priority > 0 and (upper := self._upper_tiers):
            upper._run(steps, used + UPPER_TIERS_SHARE * (end - used))
            self._builder.offer(upper._best.snapshot, "ruin_and_recreate")
        self._minimiser.run(steps, self._share_until(end))
        turn = Turn(self._budget, steps, self._share_until(end))
        if best.score.is_feasible and suits_population(self._builder.instance, turn.expected_steps):
            Population(self._builder, self._annealer).evolve(best.snapshot, turn)
        else:
            self._annealer.cool(best.snapshot, turn, best)

    def _share_until(self, end: float) -> float:
        """Of what is left of the budget."""
        used = self._budget.used
        return max(end - used, 0.0) / (1 - used) if end < 1 and used < 1 else 1.0

    @cached_property
    def _upper_tiers(self) -> "Cycles | None":
        """A search without the lowest tier of priority, whose orders only get in the way."""
        instance = self._builder.instance
        orders = instance.orders.copy()
        is_ranked = orders["in_play"] & ~orders["required"]
        levels = np.unique(orders["priority"][is_ranked])
        tier_ends = levels[:-1][levels[1:] >= TIER_RATIO * levels[:-1]]
        if len(tier_ends) == 0:
            return None
        orders["in_play"] &= ~is_ranked | (orders["priority"] > tier_ends[0])
        upper = replace(instance, orders=orders)
        builder = Builder(
            upper, self._budget, self._builder.generator, Incumbent(), self._builder.workers
        )
        builder.offer_from_scratch()
        return Cycles(builder)
