"""Extends the labels of each layer by one stop, and keeps those that may lead to the best tour.

A label is dropped only if it cannot keep some deadline, cannot beat a known tour, is dominated,
or is cut from the beam. So where nothing was cut, the best label of the last layer is optimal.
"""

from app.solver.exact.beam import Beam, cut, has_made, next_layer
from app.solver.exact.stop_table import StopTable
from app.solver.jit.arrays import Array, Record
from app.solver.jit.compiling import inlined, kernel
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg, leg_into, table_of
from app.solver.model.problem import Objective
from app.solver.plan.score import TIE
from app.solver.rules.capacity import add_load, fits
from app.solver.rules.prefix import Prefix, drive_to, extend, least_duration

GROUPS_A_STEP = 16  # about the work of one step of ruin and recreate
DEADLINES_CHECKED = 6

_Figures = tuple[float, float, float]
"""Cost, travel time, and travel and work together, where only setup can make a difference."""


@kernel
def first_layer(instance: Instance, table: StopTable, beam: Beam) -> None:
    """Make the first layer: the vehicle after its locked stops, if those break no rule."""
    vehicle, state, load = instance.vehicles[0], beam.state[0], beam.loads[0, 0]
    start = instance.nodes[vehicle.start]
    prefix = Prefix(
        start.place, start.opens, 0.0, start.opens if vehicle.fixed_departure else FOREVER
    )
    root, group = beam.labels[0], beam.groups[0, 0]
    add_load(load, table.first_load)
    is_valid = fits(instance, 0, load, instance.load_change[vehicle.start])
    for locked in instance.locked:
        node = instance.nodes[locked]
        root.cost += leg(instance, vehicle.cost, prefix.place, node.place)
        root.travel_time += leg(instance, vehicle.time, prefix.place, node.place)
        prefix = drive_to(instance, vehicle, prefix, node)
        is_valid &= fits(instance, 0, load, instance.load_change[locked])
        add_load(load, instance.load_change[locked])
    root.place, root.clock, root.busy, root.leave_by = prefix
    root.link = NONE
    for stop in table.stops:
        group.least_ahead += stop.least_entry
        group.typical_ahead += stop.typical_entry
        group.service_ahead += instance.nodes[stop.node].service
    state.threshold = FOREVER
    state.groups = is_valid and max(prefix.clock, group.least_ahead) < FOREVER


@kernel
def expand(instance: Instance, table: StopTable, beam: Beam, steps: int) -> int:
    """Stops early at the last layer, or at an empty one. Returns the steps taken."""
    state = beam.state[0]
    for done in range(steps * GROUPS_A_STEP):
        if state.layer == len(table.stops) or state.groups == 0:
            return done // GROUPS_A_STEP
        _expand_group(instance, table, beam, state.expanded)
        state.expanded += 1
        if state.expanded == state.groups:
            next_layer(instance, table, beam)
    return steps


@kernel
def trace_back(instance: Instance, table: StopTable, beam: Beam, stops: Array) -> bool:
    """Write out the best whole tour, if there is one, without its locked stops."""
    vehicle, state = instance.vehicles[0], beam.state[0]
    if state.layer < len(table.stops) or state.groups == 0:
        return False
    end = instance.nodes[vehicle.end]
    best, least = NONE, (FOREVER, FOREVER, FOREVER)
    index = beam.groups[state.layer % 2, 0].first_label
    while index != NONE:
        label = beam.labels[index]
        prefix = drive_to(instance, vehicle, _prefix_of(label), end)
        value = _least_value(
            instance, prefix, label.cost + leg(instance, vehicle.cost, label.place, end.place), 0.0
        )
        travel = label.travel_time + leg(instance, vehicle.time, label.place, end.place)
        if prefix.clock < FOREVER and _is_cheaper(instance, (value, travel, prefix.busy), least):
            best, least = index, (value, travel, prefix.busy)
        index = label.link
    if best == NONE:
        return False
    for layer in range(len(table.stops) - 1, -1, -1):
        stops[layer] = table.stops[beam.trail[layer, best].stop].node
        best = beam.trail[layer, best].parent
    return True


@inlined
def _expand_group(instance: Instance, table: StopTable, beam: Beam, index: int) -> None:
    state = beam.state[0]
    side = state.layer % 2
    group, made = beam.groups[side, index], beam.made[side, index]
    for target in range(group.urgent, table.stops[group.urgent].horizon + 1):
        stop = table.stops[target]
        if has_made(made, target) or (stop.pickup != NONE and not has_made(made, stop.pickup)):
            continue
        if not fits(instance, 0, beam.loads[side, index], instance.load_change[stop.node]):
            continue
        latest, urgency = _look_ahead(instance, table, made, group.urgent, target)
        if stop.opens + instance.nodes[stop.node].service <= latest:
            if state.children >= 2 * len(beam.labels):
                cut(beam)
            _extend(instance, table, beam, index, target, latest, urgency)


@inlined
def _look_ahead(
    instance: Instance, table: StopTable, made: Array, urgent: int, target: int
) -> tuple[float, float]:
    """The latest departure from the target that can keep the next deadlines, and the first."""
    stop, factor = table.stops[target], instance.vehicles[0].time.factor
    node = instance.nodes[stop.node]
    latest, first, checked = stop.deadline + node.service + node.setup, FOREVER, 0
    for other in range(urgent, len(table.stops)):
        if table.stops[other].deadline >= FOREVER or checked == DEADLINES_CHECKED:
            break
        if other != target and not has_made(made, other):
            drive = table.quickest[stop.place, table.stops[other].place] * factor
            latest = min(latest, table.stops[other].deadline - drive)
            first = min(first, table.stops[other].deadline)
            checked += 1
    return latest, first if first < FOREVER else 0.0


@inlined
def _extend(
    instance: Instance,
    table: StopTable,
    beam: Beam,
    index: int,
    target: int,
    latest: float,
    urgency: float,
) -> None:
    """Only this group leads to the state (its stops and the target, at the target), so all the
    labels that could dominate one another are made here, side by side."""
    vehicle, state, stop = instance.vehicles[0], beam.state[0], table.stops[target]
    group, node = beam.groups[state.layer % 2, index], instance.nodes[stop.node]
    service_ahead = group.service_ahead - node.service
    least_ahead = group.least_ahead - stop.least_entry
    if instance.objective != Objective.TRAVEL.value:
        least_ahead += service_ahead
    typical_ahead = group.typical_ahead - stop.typical_entry
    outlook = state.cost_weight * typical_ahead - state.urgency_weight * urgency
    outlook += state.clock_weight * (
        service_ahead + typical_ahead * instance.typical_time / instance.typical_cost
    )

    times, costs = table_of(instance, vehicle.time), table_of(instance, vehicle.cost)
    siblings, parent = state.children, group.first_label
    while parent != NONE:
        label = beam.labels[parent]
        drive = leg_into(times, label.place, node.place)
        prefix = extend(instance, _prefix_of(label), drive, node)
        cost = label.cost + leg_into(costs, label.place, node.place)
        clock = (
            least_duration(prefix)
            if instance.objective == Objective.DURATION.value
            else prefix.clock
        )
        rank = state.cost_weight * cost + state.clock_weight * clock + outlook
        if (
            rank < state.threshold
            and prefix.clock <= min(latest, FOREVER)
            and _least_value(instance, prefix, cost, least_ahead) <= state.bound
        ):
            child = beam.children[state.children]
            child.place, child.clock, child.busy, child.leave_by = prefix
            child.cost, child.travel_time, child.rank = cost, label.travel_time + drive, rank
            child.stop, child.parent, child.link = target, parent, index
            _admit(instance, beam, siblings)
        parent = label.link


@inlined
def _admit(instance: Instance, beam: Beam, siblings: int) -> None:
    """Keep the child just written unless a sibling dominates it, and drop those it dominates."""
    state, children = beam.state[0], beam.children
    child = children[state.children]
    for sibling in children[siblings : state.children]:
        if _dominates(instance, sibling, child):
            return
    kept = siblings
    for index in range(siblings, state.children + 1):
        if index == state.children or not _dominates(instance, child, children[index]):
            if kept != index:
                children[kept] = children[index]
            kept += 1
    state.children = kept


@inlined
def _dominates(instance: Instance, one: Record, other: Record) -> bool:
    if instance.timed and one.clock > other.clock:
        return False
    # Later windows may force an earlier departure, and it must be no longer then either.
    may_last_longer = one.leave_by < other.leave_by or one.busy > other.busy
    if instance.objective == Objective.DURATION.value and may_last_longer:
        return False
    figures = one.cost, one.travel_time, one.busy
    return not _is_cheaper(instance, (other.cost, other.travel_time, other.busy), figures)


@inlined
def _is_cheaper(instance: Instance, one: _Figures, other: _Figures) -> bool:
    rounding = TIE / 1000  # so small that it cannot add up to a difference along a tour
    if abs(one[0] - other[0]) > rounding:
        return one[0] < other[0]
    if abs(one[1] - other[1]) > rounding:
        return one[1] < other[1]
    return instance.has_setup and one[2] < other[2] - rounding


@inlined
def _least_value(instance: Instance, prefix: Prefix, cost: float, ahead: float) -> float:
    """The objective of a tour that goes on with `ahead` more and no waiting."""
    if instance.objective == Objective.TRAVEL.value:
        return cost + ahead
    if instance.objective == Objective.MAKESPAN.value:
        return prefix.clock + ahead - instance.earliest_shift
    return least_duration(prefix) + ahead


@inlined
def _prefix_of(label: Record) -> Prefix:
    return Prefix(label.place, label.clock, label.busy, label.leave_by)
