"""How one thread shares its budget among the parts of the search."""

from functools import cached_property

import numpy as np

from app.solver.budget import Budget, Turn
from app.solver.deadlines import branching
from app.solver.exact.widening import Widener
from app.solver.incumbent import Incumbent
from app.solver.instance import Instance
from app.solver.nrpa.restarts import Nrpa, widening
from app.solver.options import SearchOptions, StopCause
from app.solver.rebuilding.builder import Builder
from app.solver.rebuilding.cycles import Rebuilder
from app.solver.score import FAULTS, Snapshot, is_better, score_in
from app.solver.sequences import locked_tours, snapshot_of

# In stops. On larger problems a run of NRPA takes longer than it helps `auto`.
NRPA_LARGEST_TOUR, NRPA_LARGEST_FLEET = 1000, 30
TIGHT_BRANCHING = 30  # below this, going forward in time finds valid tours sooner than insertion
PATIENCE = 2  # rounds without a better plan, where the search may end early
NRPA_PATIENCE, NRPA_LEAST_ITERATIONS = 4, 64


class Strategy:
    def __init__(
        self,
        instance: Instance,
        options: SearchOptions,
        thread: int,
        budget: Budget,
        best: Incumbent,
    ) -> None:
        self._instance, self._options = instance, options
        self.budget, self.best = budget, best
        self._generator = np.random.default_rng([options.seed, thread])
        self._builder = Builder(instance, budget, self._generator, best)
        self._is_one_tour = len(instance.vehicles) == 1
        self._parts = set(options.parts)
        if not self._is_one_tour or thread > 0:
            self._parts.discard("dynamic_programme")
        if instance.stop_count > (NRPA_LARGEST_TOUR if self._is_one_tour else NRPA_LARGEST_FLEET):
            self._parts.discard("nrpa")

    def run(self, hint: Snapshot | None) -> StopCause | None:
        """Search until the budget is spent, or until there is a cause to stop before."""
        best, orders = self.best, self._instance.orders
        if hint is not None and score_in(self._builder.offer(hint, "hint")).violations:
            self._builder.offer(hint, "hint", mend=True)
        cause: StopCause | None = "completed"
        if (orders["in_play"] & (orders["first"] <= orders["last"])).any():
            cause = self._nrpa_alone() if self._options.algorithm == "nrpa" else self._combine()
        if best.find is None:
            self._insert_all()
        elif best.score.dropped:  # never leave out an order that plainly fits
            self._builder.offer(best.snapshot, best.find.part)
        return cause

    def _combine(self) -> StopCause | None:
        """Rounds of a wider beam and a longer cycle, which NRPA restarts if the last failed."""
        budget, best = self.budget, self.best
        self._find_first_tours()
        stale, restarts = 0, widening()
        while self._parts and not budget.is_spent():
            before = best.score
            self._widen_beam()
            start = best.snapshot
            if "nrpa" in self._parts and (stale or "ruin_and_recreate" not in self._parts):
                fresh = self._run_nrpa(next(restarts), Turn(budget, share=0.05), guide=start)
                if fresh and score_in(fresh)[:FAULTS] <= best.score[:FAULTS]:
                    start = fresh
            if "ruin_and_recreate" in self._parts and not budget.is_spent():
                self._rebuilder.run_cycle(start)
            stale = 0 if is_better(best.score, before) else stale + 1
            if budget.clock.ends_early and stale >= PATIENCE:
                return "no_improvement"
        return None if self._parts else "completed"

    def _find_first_tours(self) -> None:
        if self._is_one_tour and "nrpa" in self._parts:
            self._run_nrpa(iterations=4, turn=Turn(self.budget, steps=16, share=0.1))
        is_tight = self._is_one_tour and branching(self._instance) < TIGHT_BRANCHING
        if is_tight:
            self._widen_beam()
            self._widen_beam()
        if not (is_tight and self.best.score.is_flawless) and not self.budget.is_spent():
            self._insert_all()

    def _nrpa_alone(self) -> StopCause | None:
        budget, best = self.budget, self.best
        if iterations := self._options.nrpa.iterations:
            self._run_nrpa(iterations, Turn(budget))
            return None if budget.is_spent() else "completed"
        stale = 0
        for iterations in widening():
            before = best.score
            self._run_nrpa(iterations, Turn(budget))
            if budget.is_spent():
                break
            stale = 0 if is_better(best.score, before) else stale + 1
            is_settled = stale >= NRPA_PATIENCE and iterations >= NRPA_LEAST_ITERATIONS
            if budget.clock.ends_early and is_settled:
                return "no_improvement"
        return None

    def _insert_all(self) -> None:
        self._builder.offer(snapshot_of(self._instance, locked_tours(self._instance)), "insertion")

    def _run_nrpa(
        self, iterations: int, turn: Turn, guide: Snapshot | None = None
    ) -> Snapshot | None:
        latest = None
        for tours in self._nrpa.run(self.budget, iterations, turn, guide):
            latest = self._builder.offer(tours, "nrpa", fill=False)
        return latest

    def _widen_beam(self) -> None:
        if "dynamic_programme" in self._parts and not self.budget.is_spent():
            self._widener.run_pass()
            if self._widener.has_ended:
                self._parts.remove("dynamic_programme")

    # Each part takes memory and time to set up, so it is made when it is first needed.

    @cached_property
    def _nrpa(self) -> Nrpa:
        return Nrpa(self._instance, self._options.nrpa, self._generator)

    @cached_property
    def _widener(self) -> Widener:
        return Widener(self._instance, self.budget, self._builder, self.best)

    @cached_property
    def _rebuilder(self) -> Rebuilder:
        return Rebuilder(self._instance, self.budget, self._generator, self.best)
