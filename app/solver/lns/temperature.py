"""One cooling of the annealer, from hot to cold."""

from functools import partial
from itertools import cycle
from typing import NamedTuple

import numpy as np

from app.solver.control.budget import Turn
from app.solver.control.incumbent import Incumbent
from app.solver.lns.builder import Builder
from app.solver.lns.decomposition import Decomposition
from app.solver.lns.tasks import Task
from app.solver.model.instance import Instance
from app.solver.model.problem import Objective, Workload
from app.solver.plan.score import TIE, is_better
from app.solver.plan.snapshots import Snapshot, copy_of, score_in
from app.solver.rules.balance import WIDEST_BAND

# Temperatures, in mean legs between stops. Those from and to a depot can be far longer than what a
# step changes.
HOT, COLD = 3.0, 0.04
# A cooling with fewer steps for each order starts cooler, as it could not rebuild what it melts.
STEPS_FOR_HOT, COOLER = 1000, 0.4
# In place of `HOT`, in means of all legs and however few the steps.
WARM = 2.0  # where the plan is to stay much as it is
HOTTEST = 4.0  # where cool steps stall: within one tour, or once a district has been declined
LEAST_INNER_LEG = 0.05  # of the mean of all legs, for where many stops share an address
BAND_FALL = 0.015  # of a balance's band, over a cooling
# How many orders the large moves may take out, on average over all steps.
CREDIT, CREDIT_IF_PRICES_DIFFER = 0.3, 2.0
# An order is tried in about so many tours nearby. The whole fleet is tried so seldom that this adds
# less than a vehicle to the mean.
ENOUGH_TOURS, FAR_VEHICLES, MOST_WHOLE_FLEET = 10, 0.4, 0.05
REMOVED, STRING_SHARE = 10.0, 1.0  # see `CONTROL`
PRICES = "fixed_cost", "per_travel_time", "per_duration", "per_stop", "per_overtime"
STEPS_A_SPLIT = 10  # for each stop
MEETINGS = 12  # how often in a cooling a thread that is behind joins the one ahead


class _Legs(NamedTuple):
    """Mean costs."""

    all: float
    inner: float


class Annealer:
    def __init__(self, builder: Builder) -> None:
        self._instance, self._budget = builder.instance, builder.budget
        self._search = Decomposition(builder, STEPS_A_SPLIT)
        vehicles = builder.instance.vehicles
        prices = [vehicles["cost"]["factor"], *(vehicles[name] for name in PRICES)]
        has_one_price = not np.ptp(prices, axis=1).any()
        if len(vehicles) > 1 or builder.instance.has_penalties:
            self._search.steer(credit_a_step=CREDIT if has_one_price else CREDIT_IF_PRICES_DIFFER)
        self._search.steer(
            whole_fleet=min(FAR_VEHICLES / len(vehicles), MOST_WHOLE_FLEET),
            enough_tours=ENOUGH_TOURS,
            fewest_removed=REMOVED,
            string_share=STRING_SHARE,
        )
        self._travel_weights = cycle(_travel_weights(builder.instance))
        # Many tours tie for the most stops, so there a balance's band must close sooner.
        self._narrowing = 2 if builder.instance.balance in (Workload.STOPS, Workload.LOAD) else 1

    def cool(self, start: Snapshot, turn: Turn, best: Incumbent, hot: float | None = None) -> None:
        """Without `hot`, it starts as hot as suits the problem and the turn."""
        search, weight = self._search, next(self._travel_weights)
        search.load(start)
        search.steer(travel_weight=weight)
        legs = _Legs(*(weight * leg for leg in self._mean_legs()))
        self._set_temperature(legs, turn, hot)

        own, known, meetings = copy_of(start), best.score, 0
        for _ in self._budget.spend(partial(search.advance, Task.ANNEAL, own), turn):
            best.offer(own, "ruin_and_recreate")
            if self._budget.is_repeatable:
                continue
            self._set_temperature(legs, turn, hot)
            if turn.progress * MEETINGS >= meetings + 1:
                meetings += 1
                if is_better(best.score, known) and is_better(best.score, score_in(own)):
                    search.load(best.snapshot)
                known = best.score

    def _set_temperature(self, legs: _Legs, turn: Turn, hot: float | None) -> None:
        """For this point of the turn, and to fall with every step from here."""
        steps = turn.expected_steps
        hot = self._hottest(legs, steps) if hot is None else hot * legs.inner
        fall, share = COLD * legs.inner / hot, len(self._search.groups) / steps
        self._search.steer(
            temperature=hot * fall**turn.progress,
            cooling=fall**share,
            band=WIDEST_BAND * BAND_FALL ** (self._narrowing * turn.progress),
            narrowing=BAND_FALL ** (self._narrowing * share),
        )

    def _hottest(self, legs: _Legs, steps: float) -> float:
        instance = self._instance
        if instance.change_cost > 0:
            return WARM * legs.all
        if instance.has_penalties or len(instance.vehicles) == 1:
            return HOTTEST * legs.all
        haste = min(steps / (STEPS_FOR_HOT * len(instance.orders)), 1.0)
        return float(max(HOT * haste**COOLER, 2 * COLD) * legs.inner)

    def _mean_legs(self) -> tuple[float, float]:
        """The cost of a leg of the loaded plan, and that of one between two stops."""
        vehicles = self._instance.vehicles
        rates = vehicles["per_travel_time"] + vehicles["per_duration"]
        rates = rates * vehicles["pays_for_legs"].any()
        cost = outer_cost = stops = tours = 0.0
        for state in self._search.groups:
            summaries, visits = state.plan.tours.summaries, state.plan.tours.visits
            used = np.flatnonzero(summaries["size"])
            outer = visits[used, [0 * used, summaries["size"][used]]]
            cost += (summaries["travel_cost"] + summaries["travel_time"] * rates).sum()
            outer_cost += (outer["leg"] + outer["drive"] * rates[used]).sum()
            stops, tours = stops + summaries["size"].sum(), tours + len(used)
        mean = cost / (stops + tours) if cost > TIE else self._instance.typical_cost
        inner = (cost - outer_cost) / (stops - tours) if stops > tours else mean
        return mean, float(np.clip(inner, LEAST_INNER_LEG * mean, mean))


def _travel_weights(instance: Instance) -> tuple[float, ...]:
    """What travel counts for beside the objective, cooling after cooling."""
    if instance.vehicles["pays_for_legs"].any():
        return (1.0,)
    if instance.objective == Objective.MAKESPAN and len(instance.vehicles) > 1:
        return 0.1, 0.002, 0.02
    return 0.1, 1.0, 0.01
