"""Whole runs of NRPA, each from a fresh policy."""

from collections.abc import Iterator
from functools import partial
from itertools import count, cycle

import numpy as np

from app.solver.budget import Budget, Turn
from app.solver.deadlines import branching
from app.solver.instance import Instance
from app.solver.nrpa.nesting import descend, new_nest, search_fleet, search_tour
from app.solver.nrpa.policy import due_times, lean
from app.solver.nrpa.rollout import new_course
from app.solver.options import NrpaOptions
from app.solver.rebuilding.workshop import new_workshop
from app.solver.score import Snapshot, new_snapshot
from app.solver.sequences import nodes_in

# The initial policy's liking for (nearness, urgency), run after run. Under tight windows too much
# nearness leaves no valid tour.
TIGHT_LEANINGS = (2.0, 6.0), (5.0, 15.0), (3.0, 9.0), (2.0, 1.0)
WIDE_LEANINGS = (12.0, 4.0), (4.0, 8.0), (24.0, 0.0), (1.0, 1.0)
WIDE_BRANCHING = 20
GUIDE_WEIGHT = 20.0


def widening() -> Iterator[int]:
    """Iterative widening (section 4.4): the iterations of one run after another."""
    return (run**2 for run in count(1))


class Nrpa:
    def __init__(
        self, instance: Instance, options: NrpaOptions, generator: np.random.Generator
    ) -> None:
        self._instance, self._alpha = instance, float(options.alpha)
        self._nest = nest = new_nest(instance, options.level)
        self._due = due_times(instance)
        shop = new_workshop(instance, generator)
        searches = [partial(search_fleet, instance, nest, shop)]
        leanings = WIDE_LEANINGS
        if len(instance.vehicles) == 1:
            whole_tour = partial(search_tour, instance, nest, new_course(instance), shop)
            searches = [whole_tour, *searches] if instance.may_drop else [whole_tour]
            if branching(instance) < WIDE_BRANCHING:
                leanings = TIGHT_LEANINGS
        self._runs = cycle([(search, leaning) for leaning in leanings for search in searches])

    def run(
        self, budget: Budget, iterations: int, turn: Turn, guide: Snapshot | None = None
    ) -> Iterator[Snapshot]:
        """Yields the run's best tours whenever they may have improved.

        The run's first policy leans towards the legs of the guide.
        """
        search, leaning = next(self._runs)
        nest, best = self._nest, new_snapshot(self._instance)
        lean(self._instance, self._due, nest.weights[-1], *leaning)
        for tour in nodes_in(guide) if guide else ():
            nest.weights[-1][tour[:-1], tour[1:]] *= GUIDE_WEIGHT
        nest.levels["iteration"] = 0
        descend(nest, len(nest.weights))
        seen = best.score.copy()
        for made in budget.spend(partial(search, best, iterations, self._alpha), turn):
            budget.rollouts += made
            if (best.score != seen).any():
                seen = best.score.copy()
                yield best
