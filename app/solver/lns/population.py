"""A few plans that exchange tours, in place of one long cooling.

Under narrow windows the parts of a day hardly affect each other. A cooling gets some of them right
and not others, and crossing its results collects the good ones (Nagata and Kobayashi 2010).
"""

import numpy as np

from app.solver.control.budget import Turn
from app.solver.control.incumbent import Find, Incumbent
from app.solver.lns.builder import Builder
from app.solver.lns.decomposition import offsets_of_orders
from app.solver.lns.temperature import Annealer
from app.solver.model.instance import Instance
from app.solver.plan.plan import has_independent_tours
from app.solver.plan.score import is_better
from app.solver.plan.snapshots import Snapshot, nodes_in, snapshot_of

FEWEST_ORDERS, MOST_ORDERS = 40, 200
NARROW = 0.12  # the median window, as a share of the time over which the windows open
FEWEST_STEPS = 300  # for each order, as are the next
FOUNDING, BREEDING = 30, 12
FOUNDER_HOT, CHILD_HOT = 1.5, 0.4  # temperatures
FOUNDING_SHARE, FEWEST_PLANS = 0.15, 5


def suits_population(instance: Instance, steps: float) -> bool:
    orders, stops = len(instance.orders), instance.nodes[: instance.stop_count]
    if not (FEWEST_ORDERS <= orders <= MOST_ORDERS and steps >= FEWEST_STEPS * orders):
        return False
    are_tours_alike = instance.type_count == 1 < len(instance.vehicles)
    is_plain = not (instance.has_penalties or instance.has_reloads or len(instance.locked))
    day = np.ptp(stops["release"].clip(min=instance.earliest_shift))
    is_narrow = np.median(stops["deadline"] - stops["release"]) < NARROW * day
    return bool(are_tours_alike and is_plain and is_narrow and has_independent_tours(instance))


class Population:
    def __init__(self, builder: Builder, annealer: Annealer) -> None:
        self._builder, self._annealer = builder, annealer

    def evolve(self, start: Snapshot, turn: Turn) -> None:
        """A child replaces the worst plan, unless it is worse still or has a twin."""
        plans: list[Find] = []
        while not turn.is_over() and (len(plans) < FEWEST_PLANS or turn.progress < FOUNDING_SHARE):
            plans.append(self._improved(start, FOUNDING, FOUNDER_HOT))
        while not turn.is_over():
            one, other = self._builder.generator.choice(len(plans), 2, replace=False)
            crossed = self._crossed(plans[one].snapshot, plans[other].snapshot)
            child = self._improved(crossed, BREEDING, CHILD_HOT)
            scores = [plan.score for plan in plans]
            if all(is_better(child.score, s) or is_better(s, child.score) for s in scores):
                plans = sorted([*plans, child], key=lambda plan: plan.score)[:-1]

    def _improved(self, plan: Snapshot, steps: int, hot: float) -> Find:
        builder, own = self._builder, Incumbent()
        own.offer(plan, "ruin_and_recreate")
        self._annealer.cool(
            plan, Turn(builder.budget, steps * len(builder.instance.orders)), own, hot
        )
        builder.best.offer(own.snapshot, "ruin_and_recreate")
        assert own.find is not None
        return own.find

    def _crossed(self, donor: Snapshot, receiver: Snapshot) -> Snapshot:
        """Some nearby tours of the donor take the places of those that are most like them."""
        instance, generator = self._builder.instance, self._builder.generator
        offsets = offsets_of_orders(instance, generator)[instance.nodes["order"]]
        gifts = sorted(filter(None, nodes_in(donor)), key=lambda tour: offsets[tour].mean())
        gifts = gifts[: 1 + generator.integers(max(len(gifts) // 2, 1))]
        given, tours = {stop for tour in gifts for stop in tour}, nodes_in(receiver)
        likeness = [len(given.intersection(tour)) / max(len(tour), 1) for tour in tours]
        tours = [[stop for stop in tour if stop not in given] for tour in tours]
        for vehicle, gift in zip(np.argsort(likeness, kind="stable")[::-1], gifts, strict=False):
            tours[vehicle] = gift
        return self._builder.offer(snapshot_of(instance, tours), "ruin_and_recreate", mend=True)
