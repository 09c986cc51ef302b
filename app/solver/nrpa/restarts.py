"""Whole runs of NRPA, each from a fresh policy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import count, cycle, product

import numpy as np

from app.solver.control.budget import Turn
from app.solver.lns.builder import Builder
from app.solver.model.options import NrpaOptions
from app.solver.nrpa.nesting import descend, new_levels, search
from app.solver.nrpa.policy import due_times, initialise
from app.solver.nrpa.polisher import new_polisher
from app.solver.nrpa.rollout import new_rollout_state
from app.solver.plan.snapshots import Snapshot, new_snapshot, nodes_in, score_in
from app.solver.tour.deadlines import branching

# The initial policy's liking for (nearness, urgency), run after run. Under tight windows too much
# nearness leaves no valid tour.
TIGHT_BIASES = (2.0, 6.0), (5.0, 15.0), (3.0, 9.0), (2.0, 1.0)
WIDE_BIASES: Sequence[tuple[float, float]] = (12.0, 4.0), (4.0, 8.0), (24.0, 0.0), (1.0, 1.0)
POLISHED_WIDE_BIASES = (4.0, 6.0), (12.0, 4.0)
WIDE_BRANCHING = 20
GUIDE_WEIGHT = 20.0


def widening() -> Iterator[int]:
    """Iterative widening (section 4.4): the iterations of one run after another."""
    return (run**2 for run in count(1))


class Nrpa:
    def __init__(self, builder: Builder, options: NrpaOptions) -> None:
        instance = builder.instance
        self._instance, self._budget, self._alpha = instance, builder.budget, float(options.alpha)
        self._levels, self._due = new_levels(instance, options.level), due_times(instance)
        self._rollout = new_rollout_state(instance, options.variant == "polished")
        self._polisher, self._state = new_polisher(instance, self._rollout), builder.new_state()
        self._skips_polishing = False
        as_one_tour, biases = [False], WIDE_BIASES
        if len(instance.vehicles) == 1 and instance.takes_any_sequence:
            as_one_tour = [True, False] if instance.may_drop or instance.has_penalties else [True]
            if branching(instance) < WIDE_BRANCHING:
                biases = TIGHT_BIASES
            elif self._rollout.is_polished:
                biases = POLISHED_WIDE_BIASES
        self._runs = cycle(product(biases, as_one_tour))

    def run(self, iterations: int, turn: Turn, guide: Snapshot | None = None) -> Iterator[Snapshot]:
        """Yields the run's best tours whenever they may have improved.

        The run's first policy is biased towards the legs of the guide.
        """
        bias, is_one_tour = next(self._runs)
        levels, best = self._levels, new_snapshot(self._instance)
        initialise(self._instance, self._due, levels.weights[-1], *bias)
        self._rollout.rank[:] = 0
        for tour in nodes_in(guide) if guide else ():
            if is_one_tour:
                self._rollout.rank[tour] = np.arange(len(tour)) + 1
            levels.weights[-1][tour[:-1], tour[1:]] *= GUIDE_WEIGHT
        levels.progress["iteration"] = 0
        descend(levels, len(levels.weights))
        seen = best.score.copy()
        is_polished = self._rollout.is_polished and not self._skips_polishing
        polisher = replace(self._polisher, rollout=replace(self._rollout, is_polished=is_polished))
        parts = self._instance, levels, polisher, self._state
        advance = partial(search, *parts, is_one_tour, best, iterations, self._alpha)
        for made in self._budget.spend(advance, turn):
            self._budget.rollouts += made
            if (best.score != seen).any():
                seen = best.score.copy()
                yield best
        # Polishing can lead run after run to one tour that is invalid, or bad by a rule that it
        # does not know.
        is_doubtful = score_in(best).violations > 0 or not self._instance.fits_labels
        self._skips_polishing = is_polished and is_doubtful
