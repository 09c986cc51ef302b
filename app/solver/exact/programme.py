"""Passes of the dynamic programme, and what a pass may claim."""

from functools import partial
from typing import NamedTuple

import numpy as np

from app.solver.control.budget import Budget, Turn
from app.solver.exact.beam import Beam, bytes_a_label, new_beam
from app.solver.exact.expansion import expand, first_layer, trace_back
from app.solver.exact.stop_table import new_stop_table, shorten_via
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.problem import TOLERANCE, Objective
from app.solver.plan.score import Score
from app.solver.plan.snapshots import Snapshot, new_snapshot
from app.solver.tour.deadlines import direct_times

MEMORY = 100 * 2**20
URGENCY = 0.1  # how much it counts for a label that its next deadline is far off
SMALL_MATRIX = 250  # places; the quickest ways of a larger one are found only if a proof is near


class Pass(NamedTuple):
    tour: Snapshot | None  # unscored, and valid but for breaks, rides and limits
    is_exhaustive: bool  # no such tour is better


def can_prove(instance: Instance) -> bool:
    """Whether the dominance between labels is sound under the instance's rules."""
    vehicle = instance.vehicles[0]
    chooses_departure = instance.objective == Objective.DURATION and not vehicle["fixed_departure"]
    return instance.fits_labels and not (chooses_departure and instance.has_window_choice)


class Programme:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._table = new_stop_table(instance, direct_times(instance))
        self._prunes_soundly = instance.metric
        self.widest = MEMORY // bytes_a_label(instance, self._table)
        if instance.matrices.shape[1] <= SMALL_MATRIX:
            self._find_quickest_ways()

    def run(self, width: int, known: Score, clock_weight: float) -> Pass:
        """`clock_weight` is how much a label's clock counts against it, beside its cost."""
        instance = self._instance
        beam = new_beam(instance, self._table, min(width, self.widest))
        self._steer(beam, known, clock_weight)
        first_layer(instance, self._table, beam)
        turn = Turn(self._budget)
        for _ in self._budget.spend(partial(expand, instance, self._table, beam), turn):
            pass
        state = beam.state[0]
        is_whole = state["groups"] == 0 or state["layer"] == len(self._table.stops)
        is_exhaustive = bool(is_whole and not state["was_cut"])

        tour, locked = new_snapshot(instance), len(instance.locked)
        tour.stops[:locked], tour.sizes[0] = instance.locked, locked + len(self._table.stops)
        found = trace_back(instance, self._table, beam, tour.stops[locked:])
        return Pass(tour if found else None, is_exhaustive)

    def make_sound(self) -> bool:
        """Whether the passes so far pruned soundly. If not, those from now on do."""
        if self._prunes_soundly:
            return True
        before = self._table.quickest
        self._find_quickest_ways()
        return self._prunes_soundly and np.array_equal(before, self._table.quickest)

    def _steer(self, beam: Beam, known: Score, clock_weight: float) -> None:
        instance, state = self._instance, beam.state[0]
        state["bound"] = FOREVER
        if known.is_feasible:
            cost = known.cost - instance.vehicles["fixed_cost"][0]
            state["bound"] = cost + TOLERANCE + 1e-9 * known.cost
        in_cost = instance.typical_cost / instance.typical_time
        state["cost_weight"] = 1.0
        if instance.timed:
            state["clock_weight"] = clock_weight * in_cost
            state["urgency_weight"] = URGENCY * (1 + clock_weight) * in_cost

    def _find_quickest_ways(self) -> None:
        if self._prunes_soundly:
            return
        quickest = direct_times(self._instance).copy()
        places = np.unique(self._instance.nodes["place"][: self._instance.stop_count])

        def advance(steps: int) -> int:
            nonlocal places
            now, places = places[:steps], places[steps:]
            shorten_via(quickest, now)
            return len(now)

        self._budget.finish(advance, grace=0.0)
        if len(places) == 0:
            self._table, self._prunes_soundly = new_stop_table(self._instance, quickest), True
