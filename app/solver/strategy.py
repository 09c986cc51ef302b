"""How one thread shares its budget among the parts of the search."""

from functools import cached_property
from math import inf

import numpy as np

from app.solver.budget import Budget
from app.solver.deadlines import branching
from app.solver.exact.programme import Programme, can_prove
from app.solver.incumbent import Incumbent
from app.solver.instance import Instance
from app.solver.model import Objective
from app.solver.nrpa.restarts import Nrpa, widening
from app.solver.options import Part, SearchOptions, StopCause
from app.solver.rebuilding.builder import Builder
from app.solver.rebuilding.cycles import Annealer
from app.solver.rebuilding.squeezing import Squeezer
from app.solver.rebuilding.workshop import TUNE
from app.solver.score import FAULTS, Snapshot, is_better, score_in
from app.solver.sequences import locked_tours, snapshot_of

NRPA_MOST_STOPS = 1000
GROWTH = 4


class Strategy:
    def __init__(
        self,
        instance: Instance,
        options: SearchOptions,
        thread: int,
        budget: Budget,
        best: Incumbent,
    ) -> None:
        self._instance, self._options, self._thread = instance, options, thread
        self.budget, self.best = budget, best
        self._generator = np.random.default_rng([options.seed, thread])
        self._builder = Builder(instance, budget, self._generator)
        self._parts = set(options.parts)
        if len(instance.vehicles) > 1 or thread > 0:
            self._parts.discard("dynamic_programme")
        if instance.stop_count > (NRPA_MOST_STOPS if len(instance.vehicles) == 1 else 30):
            self._parts.discard("nrpa")
        self._width = 0
        self._pass_cost = 0.0

    def run(self, hint: Snapshot | None) -> StopCause | None:
        """Search until the budget is spent, or until there is a cause to stop before."""
        if hint is not None:
            self.best.offer(self._builder.complete(hint), "hint")
            if self.best.score.violations:
                self.best.offer(self._builder.complete(hint, mend=True), "hint")
        orders = self._instance.orders
        cause: StopCause | None = "completed"
        if (orders["in_play"] & (orders["first"] <= orders["last"])).any():
            cause = self._nrpa_alone() if self._options.algorithm == "nrpa" else self._combine()
        if self.best.find is None:
            self._insert_all()
        if self.best.find and self.best.score.dropped and self._options.algorithm == "auto":
            self.best.offer(self._builder.complete(self.best.snapshot), self.best.find.part)
        return cause

    def _nrpa_alone(self) -> StopCause | None:
        if iterations := self._options.nrpa.iterations:
            self._restart(iterations)
            return None if self.budget.is_spent() else "completed"
        stale = 0
        for iterations in widening():
            before = self.best.score
            self._restart(iterations)
            if self.budget.is_spent():
                break
            stale = 0 if is_better(self.best.score, before) else stale + 1
            if self.budget.clock.ends_early and stale >= 4 and iterations >= 64:
                return "no_improvement"
        return None

    def _combine(self) -> StopCause | None:
        budget, best = self.budget, self.best
        is_alone = len(self._instance.vehicles) == 1
        if "nrpa" in self._parts and is_alone:
            self._restart(4, rollouts=min(16, budget.iterations_left // 4))
        is_tight = is_alone and self._branching < 30
        if is_tight:
            self._widen_beam(0.3)
            self._widen_beam(0.3)
        if not budget.is_spent() and (not is_tight or any(best.score[:FAULTS])):
            self._insert_all()

        steps, stale = 10 * len(self._instance.orders) + 100, 0
        longest = TUNE[10] * len(self._instance.orders) or 3000 * len(self._instance.orders)
        rate = inf
        while not budget.is_spent():
            before = best.score
            self._widen_beam(0.5)
            start = best.snapshot
            if "nrpa" in self._parts and (stale or "ruin_and_recreate" not in self._parts):
                fresh = self._restart(max(2, int((steps / 40) ** 0.5)))
                if fresh is not None and score_in(fresh)[:FAULTS] <= best.score[:FAULTS]:
                    start = fresh
            if "ruin_and_recreate" in self._parts:
                left = 1 - budget.used
                is_last = steps * 3 > left * rate
                began, taken = budget.used, budget.iterations
                if self._squeeze(inf if is_last else steps, began + left * TUNE[9]):
                    start = best.snapshot
                self._anneal(start, inf if is_last else steps)
                rate = (budget.iterations - taken) / max(budget.used - began, 1e-9)
            elif not self._parts:
                return "completed"
            stale = 0 if is_better(best.score, before) else stale + 1
            if budget.clock.ends_early and stale >= 2:
                return "no_improvement"
            steps = min(GROWTH * steps, longest)
        return None

    def _insert_all(self) -> None:
        locked = snapshot_of(self._instance, locked_tours(self._instance))
        self.best.offer(self._builder.complete(locked), "insertion")

    def _adopt(self, tours: Snapshot, part: Part) -> Snapshot:
        whole = self._builder.complete(tours, fill=part != "nrpa")
        self.best.offer(whole, part)
        return whole

    def _restart(self, iterations: int, rollouts: float = inf) -> Snapshot | None:
        latest = None
        for tours in self._nrpa.run(self.budget, iterations, rollouts):
            latest = self._adopt(tours, "nrpa")
        return latest

    def _widen_beam(self, share: float) -> None:
        budget, best = self.budget, self.best
        if "dynamic_programme" not in self._parts or budget.is_spent():
            return
        width = 8 * self._width or max(
            2, min(40, int(3e6 / self._instance.stop_count / self._branching))
        )
        if self._width:
            affordable = share * (1 - budget.used) / max(self._pass_cost, 1e-9)
            width = min(int(self._width * min(affordable, 12)), self._programme.widest)
            if width < 1.5 * self._width:
                self._parts.discard("dynamic_programme")
                return
        began, known = budget.used, best.score
        hurry = TUNE[11] if self._instance.objective == Objective.TRAVEL else TUNE[12] or 5.0
        if known.violations and self._width:
            hurry += 1.0
        tour, is_exhaustive = self._programme.run(width, known, hurry)
        self._width, self._pass_cost = width, budget.used - began
        if tour is not None:
            score = score_in(self._adopt(tour, "dynamic_programme"))
        if is_exhaustive and not self._programme.make_sound():
            self._width //= 2
            self._pass_cost = 0.0
        elif is_exhaustive:
            self._parts.discard("dynamic_programme")
            if tour is not None and can_prove(self._instance) and not any(score[:FAULTS]):
                best.mark_proven()
                budget.clock.stop("proof")
        elif tour is None and not any(known[:FAULTS]) and width > 2000:
            self._parts.discard("dynamic_programme")

    def _squeeze(self, steps: float, until: float) -> bool:
        budget, best, squeezer = self.budget, self.best, self._squeezer
        before, last = best.score, budget.iterations + steps
        if budget.is_repeatable:
            last = min(last, int(until * (budget.iterations + budget.iterations_left)))
        while (
            not budget.is_spent() and budget.iterations < last and squeezer.aim_below(best.snapshot)
        ):
            plan = None
            for plan in squeezer.squeeze(last - budget.iterations):
                if self._instance.may_drop:
                    best.offer(plan, "ruin_and_recreate")
                if not budget.is_repeatable and budget.used >= until:
                    last = 0
                    break
            if plan is not None:
                self._adopt(plan, "ruin_and_recreate")
        return is_better(best.score, before)

    def _anneal(self, start: Snapshot, steps: float) -> None:
        for plan, _ in self._annealer.cool(start, steps, 1.0):
            self.best.offer(plan, "ruin_and_recreate")

    @cached_property
    def _branching(self) -> float:
        return branching(self._instance)

    @cached_property
    def _nrpa(self) -> Nrpa:
        return Nrpa(self._instance, self._options.nrpa, self._generator)

    @cached_property
    def _programme(self) -> Programme:
        return Programme(self._instance, self.budget)

    @cached_property
    def _annealer(self) -> Annealer:
        return Annealer(self._instance, self.budget, self._generator)

    @cached_property
    def _squeezer(self) -> Squeezer:
        return Squeezer(self._instance, self.budget, self._generator)
