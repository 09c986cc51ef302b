"""A tour under local search, and the test of a move.

A move pays if it lowers the cost of travel plus a heavy price on lateness, and overloads the
vehicle nowhere. No other rule is known here, so the tour must be scored afterwards.
"""

import numpy as np

from app.solver.jit.arrays import Array, Record, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.random import below
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.legs import leg
from app.solver.model.problem import Objective
from app.solver.model.timetable import excess_over
from app.solver.nrpa.rollout import RolloutState
from app.solver.rules.capacity import add_load, fits
from app.solver.rules.setup import work_at
from app.solver.rules.windows import start_of_work

# In typical legs. Lateness is priced by the time that one takes.
LATENESS_PRICE, NO_ROAD_PRICE, LEAST_GAIN = 100.0, 1e5, 1e-6

VISIT = record(
    leg="f8",  # cost of the way to the next visit
    departure="f8",
    late_cost="f8",  # of all visits up to this one
    opens="f8",
    deadline="f8",
    node="u4",
    place="u4",
)
GAP = record(detour="f8", after="i8")
CONTROL = record(
    effort="i8",  # about how many visits were looked at
    active_count="i8",
)


class Polisher(Bundle):
    visits: Records  # the start, the stops and the end
    loads: Array  # [position, dimension], on leaving
    position_of: Array  # [node]
    trial: Array  # [position]: the nodes of a move
    drawn: Array  # the stops before polishing
    load: Array
    gaps: Records  # where a pickup might go
    active: Array  # the nodes at which moves are still to be tried, even from an earlier call
    is_active: Array
    control: Records  # one entry
    rollout: RolloutState


def new_polisher(instance: Instance, rollout: RolloutState) -> Polisher:
    positions, nodes = rollout.size + 2, len(instance.nodes)
    visits, ends = np.zeros(positions, VISIT), list(instance.vehicles[["start", "end"]][0])
    visits["node"][[0, -1]], visits["place"][[0, -1]] = ends, instance.nodes["place"][ends]
    visits["departure"], visits["deadline"] = instance.nodes["opens"][ends[0]], FOREVER
    visits["opens"] = -FOREVER
    position_of = np.zeros(nodes, np.int64)
    position_of[ends[1]] = positions - 1
    return Polisher(
        visits=visits,
        loads=np.tile(rollout.first_load, (positions, 1)),
        position_of=position_of,
        trial=np.zeros(positions, np.uint32),
        drawn=np.zeros(rollout.size, np.int32),
        load=rollout.first_load.copy(),
        gaps=np.zeros(positions, GAP),
        active=np.zeros(nodes, np.uint32),
        is_active=np.zeros(nodes, np.bool_),
        control=np.zeros(1, CONTROL),
        rollout=rollout,
    )


@inlined
def load_tour(instance: Instance, polisher: Polisher, stops: Array) -> None:
    """Its nodes are active where it is late, or differs from the run's best tour."""
    visits, trial, rank = polisher.visits, polisher.trial, polisher.rollout.rank
    trial[0], polisher.control[0].effort = visits[0].node, 0
    for step in range(len(polisher.drawn)):
        trial[step + 1] = polisher.drawn[step] = stops[step]
    _adopt(instance, polisher, 0, len(polisher.drawn))
    for position in range(len(polisher.drawn)):
        is_late = visits[position + 1].late_cost > visits[position].late_cost
        if is_late or rank[trial[position + 1]] != rank[trial[position]] + 1:
            _activate_leg(polisher, position)


@inlined
def take_active(polisher: Polisher, random: Array) -> int:
    control, active = polisher.control[0], polisher.active
    index = below(random, control.active_count)
    control.active_count -= 1
    node, active[index] = active[index], active[control.active_count]
    polisher.is_active[node] = False
    return int(node)


@subroutine
def try_move(instance: Instance, polisher: Polisher, before: int, last: int, gain: float) -> bool:
    """Adopts the trial's nodes after `before` and up to `last`, if that pays.

    `gain` is what they save in travel.
    """
    visits, trial, load = polisher.visits, polisher.trial, polisher.load
    place, clock, end = visits[before].place, visits[before].departure, len(visits) - 1
    gain -= LEAST_GAIN * instance.typical_cost + visits[before].late_cost
    polisher.control[0].effort += last - before
    if gain + visits[last + 1].late_cost <= 0:
        return False
    for dimension in range(len(load)):
        load[dimension] = polisher.loads[before, dimension]
    for position in range(before + 1, end + 1):
        polisher.control[0].effort += 2
        node = trial[position] if position <= last else visits[position].node
        if position <= last and instance.loaded:
            if not fits(instance, 0, load, instance.load_change[node]):
                return False
            add_load(load, instance.load_change[node])
        clock, late_cost = _drive(instance, place, clock, instance.nodes[node])
        place, gain = instance.nodes[node].place, gain - late_cost
        if gain + visits[max(position, last + 1)].late_cost <= 0:
            return False
        if position > last and clock <= visits[position].departure:
            break
    else:
        if instance.objective != Objective.TRAVEL.value and visits[end].late_cost == 0:
            return False  # the tour would end later

    trial[before], trial[last + 1] = visits[before].node, visits[last + 1].node
    for position in range(before, last + 1):
        stride = polisher.position_of[trial[position + 1]] - polisher.position_of[trial[position]]
        if abs(stride) > 1:
            _activate_leg(polisher, position)
    _adopt(instance, polisher, before, last)
    return True


@subroutine
def _adopt(instance: Instance, polisher: Polisher, before: int, last: int) -> None:
    """The trial's nodes after `before` and up to `last` become the tour's."""
    visits, loads, fresh = polisher.visits, polisher.loads, polisher.rollout.fresh
    for position in range(before + 1, last + 1):
        visit, stop = visits[position], polisher.trial[position]
        visit.node, visit.place, polisher.position_of[stop] = stop, fresh[stop].place, position
        visit.opens, visit.deadline = fresh[stop].opens, fresh[stop].deadline
        for dimension in range(loads.shape[1]):
            change = instance.load_change[stop, dimension]
            loads[position, dimension] = loads[position - 1, dimension] + change
    for position in range(before + 1, len(visits)):
        previous, visit = visits[position - 1], visits[position]
        cost = leg(instance, instance.vehicles[0].cost, previous.place, visit.place)
        previous.leg = min(cost, NO_ROAD_PRICE * instance.typical_cost)
        node = instance.nodes[visit.node]
        departure, late_cost = _drive(instance, previous.place, previous.departure, node)
        late_cost += previous.late_cost
        polisher.control[0].effort += 4
        if position > last and (departure, late_cost) == (visit.departure, visit.late_cost):
            return
        visit.departure, visit.late_cost = departure, late_cost


@inlined
def _drive(instance: Instance, place: int, clock: float, node: Record) -> tuple[float, float]:
    """When it leaves the node, and what lateness costs there. It goes on as if it were in time."""
    drive = leg(instance, instance.vehicles[0].time, place, node.place)
    start = start_of_work(instance, node, clock + (drive if drive < FOREVER else 0.0))
    lateness = excess_over(start, node.closes)
    price = LATENESS_PRICE * instance.typical_cost / instance.typical_time
    return start - lateness + work_at(node, place), lateness * price


@subroutine
def _activate_leg(polisher: Polisher, position: int) -> None:
    control = polisher.control[0]
    for node in polisher.trial[position : position + 2]:
        if not polisher.is_active[node]:
            polisher.active[control.active_count], polisher.is_active[node] = node, True
            control.active_count += 1
