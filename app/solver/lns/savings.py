"""Clarke and Wright's savings (1964): a first plan for many lone stops around one depot.

Its tours have about the right shapes, which annealing would take long to find in a large problem.
It minds loads, stop counts and the length of the day. Other rules are left to the builder.
"""

import numpy as np

from app.solver.control.budget import Clock
from app.solver.jit.arrays import Array, Record
from app.solver.lns.neighbours import Neighbours
from app.solver.model.instance import Instance
from app.solver.model.matrices import legs_between
from app.solver.model.problem import TOLERANCE
from app.solver.plan.plan import has_independent_tours
from app.solver.plan.snapshots import Snapshot, snapshot_of
from app.solver.rules.capacity import amounts_of

FEWEST_STOPS = 200
SECONDS_A_STOP = 3e-5  # about what they take
BATCHES = 40  # of links. Those that can no longer be made are sifted out of each at once


def suits_savings(instance: Instance, movable: Array) -> bool:
    stops, vehicles = instance.nodes[movable], instance.vehicles
    starts, ends = instance.nodes[vehicles["start"]], instance.nodes[vehicles["end"]]
    is_plain = not (instance.has_penalties or instance.has_reloads or instance.has_gaps)
    return bool(
        len(stops) >= FEWEST_STOPS
        and is_plain
        and has_independent_tours(instance)
        and len(instance.locked) == instance.change_cost == 0
        and np.ptp(starts["place"]) == np.ptp(ends["place"]) == 0
        and (stops["pickup"] == stops["delivery"]).all()
        and (stops["opens"] <= starts["opens"].min()).all()
        and (instance.terms["due"][movable] >= ends["closes"].max()).all()
        and instance.eligible[stops["order"]].all()
    )


def savings_tours(instance: Instance, neighbours: Neighbours, clock: Clock) -> Snapshot | None:
    """Tours for the commonest type of vehicle, unless time runs out. It needs every stop's list."""
    if clock.has_stopped() or clock.seconds_left < SECONDS_A_STOP * len(neighbours.movable):
        return None
    vehicles = instance.vehicles
    typical = vehicles[np.bincount(vehicles["type"]).argmax()]
    chains = _Chains(instance, typical, neighbours.movable)
    for batch in np.array_split(_links(instance, typical, neighbours), BATCHES):
        if clock.has_stopped():
            return None
        chains.link(batch)
    tours: list[list[int]] = [[] for _ in vehicles]
    # The longest get the roomiest vehicles.
    by_room = np.argsort(-instance.capacity.sum(axis=1), kind="stable")
    for vehicle, chain in zip(by_room, sorted(chains.all(), key=len, reverse=True), strict=False):
        tours[vehicle] = chain
    return snapshot_of(instance, tours)


def _links(instance: Instance, vehicle: Record, neighbours: Neighbours) -> Array:
    """Pairs of stops, from the one that saves most."""
    stops, places = neighbours.movable, instance.nodes["place"].copy()
    nearest = neighbours.stops[stops, 1:]
    out, home = _depot_legs(instance, vehicle, "cost")
    saving = ((out + home)[stops, None] + (out + home)[nearest]) / 2
    saving -= legs_between(instance, vehicle["cost"], places[stops, None], places[nearest])
    rows, ranks = np.divmod(np.argsort(-saving.astype(np.float32), axis=None), nearest.shape[1])
    return np.column_stack([stops[rows], nearest[rows, ranks]])


def _depot_legs(instance: Instance, vehicle: Record, kind: str) -> tuple[Array, Array]:
    places, legs = instance.nodes["place"], vehicle[kind]
    start, end = places[vehicle["start"]], places[vehicle["end"]]
    return legs_between(instance, legs, start, places), legs_between(instance, legs, places, end)


class _Chains:
    """Strings of stops without a direction. What is known of one is kept at both of its ends."""

    def __init__(self, instance: Instance, vehicle: Record, stops: Array) -> None:
        nodes = instance.nodes
        self._instance, self._vehicle, self._stops = instance, vehicle, stops
        self._out, home = _depot_legs(instance, vehicle, "time")
        self._depot_time = (self._out + home) / 2
        self._links: list[list[int]] = [[] for _ in nodes]
        self._is_end, self._other_end = np.ones(len(nodes), bool), np.arange(len(nodes))

        # The time, the stops and the loads that a chain takes, and the most that it may.
        work, loads = nodes["service"] + nodes["setup"], amounts_of(instance)[nodes["order"]]
        self._usage = np.column_stack([work, np.ones(len(nodes)), loads])
        start, end = vehicle["start"], vehicle["end"]
        day = min(nodes["closes"][end] - nodes["opens"][start], vehicle["max_duration"])
        day -= nodes["service"][end + 1 : end + 1 + vehicle["break_count"]].sum()
        limits = [day, vehicle["max_stops"], *instance.capacity[vehicle["number"]]]
        self._limits = np.array(limits) + TOLERANCE

    def link(self, pairs: Array) -> None:
        """Makes each link in turn that joins the ends of two chains within the limits."""
        usage, is_end, other_end = self._usage, self._is_end, self._other_end
        pairs = pairs[is_end[pairs].all(axis=1)]
        pairs = pairs[(usage[pairs].sum(axis=1) <= self._limits).all(axis=1)]
        places = self._instance.nodes["place"][pairs]
        drives = legs_between(self._instance, self._vehicle["time"], *places.T)
        for (one, other), drive in zip(pairs.tolist(), drives.tolist(), strict=True):
            if not (is_end[one] and is_end[other]) or other_end[one] == other:
                continue
            first, last, joint = other_end[one], other_end[other], usage[one] + usage[other]
            joint[0] += drive
            duration = joint[0] + self._depot_time[first] + self._depot_time[last]
            if duration <= self._limits[0] and (joint <= self._limits).all():
                self._links[one].append(other)
                self._links[other].append(one)
                is_end[one], is_end[other] = first == one, last == other
                other_end[first], other_end[last] = last, first
                usage[first] = usage[last] = joint

    def all(self) -> list[list[int]]:
        """Each from the end that is nearer to the start."""
        chains = []
        for first in self._stops[self._is_end[self._stops]].tolist():
            last = self._other_end[first]
            if (self._out[first], first) <= (self._out[last], last):
                chain, previous = [first], first
                while chain[-1] != last:
                    links = self._links[chain[-1]]
                    following, previous = links[links[0] == previous], chain[-1]
                    chain.append(following)
                chains.append(chain)
        return chains
