"""How one thread shares its budget among the parts of the search."""

from functools import cached_property

import numpy as np

from app.solver.control.budget import Budget, Turn
from app.solver.control.incumbent import Incumbent
from app.solver.exact.widening import IterativeWidening
from app.solver.lns.builder import Builder, Workers
from app.solver.lns.cycles import Cycles
from app.solver.model.instance import Instance
from app.solver.model.options import SearchOptions, StopCause
from app.solver.nrpa.restarts import Nrpa, widening
from app.solver.plan.score import is_better
from app.solver.plan.snapshots import Snapshot, score_in
from app.solver.tour.deadlines import branching

NRPA_LARGEST_TOUR = 1000  # stops; beyond, a run of NRPA takes longer than it helps `auto`
NRPA_ITERATIONS, NRPA_SHARE = 30, 0.05  # of such a run
TIGHT_BRANCHING = 30  # below this, going forward in time finds valid tours sooner than insertion
# A search that may end early does so after so many rounds without a better plan, and so many steps
# for each pair of orders.
PATIENCE, STEPS_A_PAIR, STEPS_A_PAIR_WITH_FAULTS = 2, 30, 300
NRPA_PATIENCE, NRPA_LEAST_ITERATIONS = 4, 64


class Strategy:
    def __init__(
        self,
        instance: Instance,
        options: SearchOptions,
        thread: int,
        budget: Budget,
        best: Incumbent,
        workers: Workers,
    ) -> None:
        self._instance, self._options = instance, options
        self.budget, self.best = budget, best
        generator = np.random.default_rng([options.seed, thread])
        self._builder = Builder(instance, budget, generator, best, workers)
        self._is_one_tour = len(instance.vehicles) == 1 and instance.takes_any_sequence
        self._parts = set(options.parts)
        if not self._is_one_tour or thread > 0:
            self._parts.discard("dynamic_programme")
        is_timed_tour = self._is_one_tour and instance.has_deadlines
        if not is_timed_tour or instance.stop_count > NRPA_LARGEST_TOUR:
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
            self._builder.offer_from_scratch()
        elif best.score.dropped or best.score.missing or self._instance.has_penalties:
            # Never leave out an order that plainly fits, nor serve one that plainly does not pay.
            self._builder.offer(best.snapshot, best.find.part)
        return cause

    def _combine(self) -> StopCause | None:
        """Rounds of a wider beam, a cycle of ruin and recreate, and a run of NRPA."""
        budget, best = self.budget, self.best
        self._find_first_tours()
        stale, improved_at = 0, 0
        while self._parts and not budget.is_spent():
            before = best.score
            self._widen_beam()
            if "ruin_and_recreate" in self._parts and not budget.is_spent():
                self._cycles.run_next()
            if "nrpa" in self._parts and not budget.is_spent():
                share = min(NRPA_SHARE, budget.used / 2)  # or a long search would be poor early
                self._run_nrpa(NRPA_ITERATIONS, Turn(budget, share=share), best.snapshot)
            stale = 0 if is_better(best.score, before) else stale + 1
            improved_at = improved_at if stale else budget.iterations
            if budget.clock.ends_early and self._is_settled(stale, budget.iterations - improved_at):
                return "no_improvement"
        return None if self._parts else "completed"

    def _is_settled(self, stale_rounds: int, stale_steps: int) -> bool:
        patience = STEPS_A_PAIR if self.best.score.is_feasible else STEPS_A_PAIR_WITH_FAULTS
        return (
            stale_rounds >= PATIENCE and stale_steps >= patience * len(self._instance.orders) ** 2
        )

    def _find_first_tours(self) -> None:
        is_tight = self._is_one_tour and branching(self._instance) < TIGHT_BRANCHING
        if is_tight:
            self._widen_beam()
            self._widen_beam()
        # A plan from scratch would pay for changing nearly every order.
        is_needless = is_tight or self._instance.change_cost > 0
        if not (is_needless and self.best.score.is_feasible) and not self.budget.is_spent():
            self._builder.offer_from_scratch()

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

    def _run_nrpa(self, iterations: int, turn: Turn, guide: Snapshot | None = None) -> None:
        for tours in self._nrpa.run(iterations, turn, guide):
            self._builder.offer(tours, "nrpa", fill=False)

    def _widen_beam(self) -> None:
        if "dynamic_programme" in self._parts and not self.budget.is_spent():
            self._widening.run_pass()
            if self._widening.has_ended:
                self._parts.remove("dynamic_programme")

    # Each part takes memory and time to set up, so it is made when it is first needed.

    @cached_property
    def _nrpa(self) -> Nrpa:
        return Nrpa(self._builder, self._options.nrpa)

    @cached_property
    def _widening(self) -> IterativeWidening:
        return IterativeWidening(self._builder)

    @cached_property
    def _cycles(self) -> Cycles:
        return Cycles(self._builder)
