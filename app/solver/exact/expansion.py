"""Extends the labels of each layer by one stop, and keeps those that may lead to the best tour.

A label is dropped only if it cannot keep some deadline, cannot beat a known tour, is dominated,
or is cut from the beam. So where nothing was cut, the best label of the last layer is optimal.
"""

from app.solver.arrays import Array, Record
from app.solver.compiling import inlined, kernel
from app.solver.exact.beam import Beam, cut, has_made, next_layer
from app.solver.exact.chart import Chart
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import Objective
from app.solver.rules import add_load, fits, leg, leg_into
from app.solver.score import TIE
from app.solver.walk import Walk, drive_on, least_duration, walk_on

GROUPS_A_STEP = 16  # about the work of one step of ruin and recreate
DEADLINES_CHECKED = 6


@kernel
def set_out(instance: Instance, chart: Chart, beam: Beam) -> None:
    """Make the first layer: the vehicle after its locked stops, if those break no rule."""
    van, state, load = instance.vehicles[0], beam.state[0], beam.loads[0, 0]
    start = instance.nodes[van.start]
    walk = Walk(start.place, start.opens, 0.0, start.opens if van.fixed_departure else FOREVER)
    root, group = beam.labels[0], beam.groups[0, 0]
    add_load(load, chart.first_load)
    is_valid = fits(instance, 0, load, instance.load_change[van.start])
    for stop in instance.locked:
        node = instance.nodes[stop]
        root.cost += leg(instance, van.cost, walk.place, node.place)
        root.travel_time += leg(instance, van.time, walk.place, node.place)
        walk = walk_on(instance, van, walk, node)
        is_valid &= fits(instance, 0, load, instance.load_change[stop])
        add_load(load, instance.load_change[stop])
    root.place, root.clock, root.busy, root.leave_by = walk
    root.link = NONE
    for mark in chart.marks:
        group.least_ahead += mark.least_entry
        group.typical_ahead += mark.typical_entry
        group.service_ahead += instance.nodes[mark.node].service
    state.threshold = FOREVER
    state.groups = is_valid and max(walk.clock, group.least_ahead) < FOREVER


@kernel
def expand(instance: Instance, chart: Chart, beam: Beam, steps: int) -> int:
    """Stops early at the last layer, or at an empty one. Returns the steps taken."""
    state = beam.state[0]
    for done in range(steps * GROUPS_A_STEP):
        if state.layer == len(chart.marks) or state.groups == 0:
            return done // GROUPS_A_STEP
        _expand_group(instance, chart, beam, state.expanded)
        state.expanded += 1
        if state.expanded == state.groups:
            next_layer(instance, chart, beam)
    return steps


@kernel
def trace_back(instance: Instance, chart: Chart, beam: Beam, stops: Array) -> bool:
    """Write out the best whole tour, if there is one, without its locked stops."""
    van, state = instance.vehicles[0], beam.state[0]
    if state.layer < len(chart.marks) or state.groups == 0:
        return False
    end = instance.nodes[van.end]
    best, least_value, least_travel = NONE, FOREVER, FOREVER
    index = beam.groups[state.layer % 2, 0].first_label
    while index != NONE:
        label = beam.labels[index]
        walk = walk_on(instance, van, _walk_of(label), end)
        value = _least_value(
            instance, walk, label.cost + leg(instance, van.cost, label.place, end.place), 0.0
        )
        travel = label.travel_time + leg(instance, van.time, label.place, end.place)
        if walk.clock < FOREVER and _is_cheaper(value, travel, least_value, least_travel):
            best, least_value, least_travel = index, value, travel
        index = label.link
    if best == NONE:
        return False
    for layer in range(len(chart.marks) - 1, -1, -1):
        stops[layer] = chart.marks[beam.trail[layer, best].mark].node
        best = beam.trail[layer, best].parent
    return True


@inlined
def _expand_group(instance: Instance, chart: Chart, beam: Beam, index: int) -> None:
    state = beam.state[0]
    side = state.layer % 2
    group, made = beam.groups[side, index], beam.made[side, index]
    for target in range(group.urgent, chart.marks[group.urgent].horizon + 1):
        mark = chart.marks[target]
        if has_made(made, target) or (mark.pickup != NONE and not has_made(made, mark.pickup)):
            continue
        if not fits(instance, 0, beam.loads[side, index], instance.load_change[mark.node]):
            continue
        latest, urgency = _look_ahead(instance, chart, made, group.urgent, target)
        if mark.opens + instance.nodes[mark.node].service <= latest:
            if state.children >= 2 * len(beam.labels):
                cut(beam)
            _extend(instance, chart, beam, index, target, latest, urgency)


@inlined
def _look_ahead(
    instance: Instance, chart: Chart, made: Array, urgent: int, target: int
) -> tuple[float, float]:
    """The latest departure from the target that can keep the next deadlines, and the first."""
    mark, factor = chart.marks[target], instance.vehicles[0].time.factor
    node = instance.nodes[mark.node]
    latest, first, checked = mark.deadline + node.service + node.setup, FOREVER, 0
    for other in range(urgent, len(chart.marks)):
        if chart.marks[other].deadline >= FOREVER or checked == DEADLINES_CHECKED:
            break
        if other != target and not has_made(made, other):
            drive = chart.quickest[mark.place, chart.marks[other].place] * factor
            latest = min(latest, chart.marks[other].deadline - drive)
            first = min(first, chart.marks[other].deadline)
            checked += 1
    return latest, first if first < FOREVER else 0.0


@inlined
def _extend(
    instance: Instance,
    chart: Chart,
    beam: Beam,
    index: int,
    target: int,
    latest: float,
    urgency: float,
) -> None:
    """Only this group leads to the state (its stops and the target, at the target), so all the
    labels that could dominate one another are made here, side by side."""
    van, state, mark = instance.vehicles[0], beam.state[0], chart.marks[target]
    group, node = beam.groups[state.layer % 2, index], instance.nodes[mark.node]
    service_ahead = group.service_ahead - node.service
    least_ahead = group.least_ahead - mark.least_entry
    if instance.objective != Objective.TRAVEL.value:
        least_ahead += service_ahead
    typical_ahead = group.typical_ahead - mark.typical_entry
    outlook = state.cost_weight * typical_ahead - state.urgency_weight * urgency
    outlook += state.clock_weight * (
        service_ahead + typical_ahead * instance.typical_time / instance.typical_cost
    )

    siblings, parent = state.children, group.first_label
    while parent != NONE:
        label = beam.labels[parent]
        drive = leg_into(instance, van.time, label.place, node.place)
        walk = drive_on(instance, _walk_of(label), drive, node)
        cost = label.cost + leg_into(instance, van.cost, label.place, node.place)
        clock = (
            least_duration(walk) if instance.objective == Objective.DURATION.value else walk.clock
        )
        rank = state.cost_weight * cost + state.clock_weight * clock + outlook
        if (
            rank < state.threshold
            and walk.clock <= min(latest, FOREVER)
            and _least_value(instance, walk, cost, least_ahead) <= state.bound
        ):
            child = beam.children[state.children]
            child.place, child.clock, child.busy, child.leave_by = walk
            child.cost, child.travel_time, child.rank = cost, label.travel_time + drive, rank
            child.mark, child.parent, child.link = target, parent, index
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
    return not _is_cheaper(other.cost, other.travel_time, one.cost, one.travel_time)


@inlined
def _is_cheaper(cost: float, travel: float, other_cost: float, other_travel: float) -> bool:
    rounding = TIE / 1000  # so small that it cannot add up to a difference along a tour
    if abs(cost - other_cost) > rounding:
        return cost < other_cost
    return travel < other_travel - rounding


@inlined
def _least_value(instance: Instance, walk: Walk, cost: float, ahead: float) -> float:
    """The objective of a tour that goes on with `ahead` more and no waiting."""
    if instance.objective == Objective.TRAVEL.value:
        return cost + ahead
    if instance.objective == Objective.MAKESPAN.value:
        return walk.clock + ahead - instance.earliest_shift
    return least_duration(walk) + ahead


@inlined
def _walk_of(label: Record) -> Walk:
    return Walk(label.place, label.clock, label.busy, label.leave_by)
