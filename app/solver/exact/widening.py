"""Passes of the dynamic programme with ever wider beams, for as long as they may pay."""

from app.solver.exact.programme import Programme, can_prove
from app.solver.lns.builder import Builder
from app.solver.model.problem import Objective
from app.solver.plan.snapshots import score_in
from app.solver.tour.deadlines import branching

FIRST_WIDTH = 2, 40  # the least and the most
FIRST_EXTENSIONS = 3e6  # what the first pass may cost
GROWTH = 1.5, 12
SHARE_WHILE_AHEAD, SHARE_WHEN_BEHIND = 0.4, 0.06  # of the remaining budget, for the next pass
FRUITLESS_WIDTH = 2000  # a beam this wide that finds nothing better is the last
CLOCK_WEIGHT = 5.0  # see `Programme.run`


class IterativeWidening:
    def __init__(self, builder: Builder) -> None:
        self._instance, self._budget, self._best = builder.instance, builder.budget, builder.best
        self._builder, self._programme = builder, Programme(builder.instance, builder.budget)
        self._width = 0
        self._last_share = 0.0  # of the budget, that the last pass took
        self._share = SHARE_WHILE_AHEAD
        self.has_ended = False

    def run_pass(self) -> None:
        """One pass, as much wider than the last as a share of the remaining budget allows."""
        width = self._next_width()
        if width < GROWTH[0] * self._width:
            self.has_ended = True
            return
        began, known = self._budget.used, self._best.score
        clock_weight = 0.0 if self._instance.objective == Objective.TRAVEL else CLOCK_WEIGHT
        if known.violations and self._width:
            clock_weight += 1.0
        tour, is_exhaustive = self._programme.run(width, known, clock_weight)
        self._width, self._last_share = width, self._budget.used - began
        found = tour and score_in(self._builder.offer(tour, "dynamic_programme"))

        if not is_exhaustive:
            is_behind = not found and known.is_feasible
            self._share = SHARE_WHEN_BEHIND if is_behind else SHARE_WHILE_AHEAD
            self.has_ended = is_behind and width > FRUITLESS_WIDTH
        elif not self._programme.make_sound():
            self._width, self._last_share = width // 2, 0.0  # the pass is to be made again
        else:
            self.has_ended = True
            if found and found.is_feasible and can_prove(self._instance):
                self._best.mark_proven()
                self._budget.clock.stop("proof")

    def _next_width(self) -> int:
        if self._width == 0:
            width = FIRST_EXTENSIONS / self._instance.stop_count / branching(self._instance)
            return int(min(max(width, FIRST_WIDTH[0]), FIRST_WIDTH[1]))
        affordable = self._share * (1 - self._budget.used) / max(self._last_share, 1e-9)
        return min(int(self._width * min(affordable, GROWTH[1])), self._programme.widest)
