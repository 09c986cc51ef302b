"""Local search on a rollout's tour, before the policy adapts to it.

The first move that pays is made. A scan ends where a stop would come before its pickup, or after
one that opens later than its own deadline.
"""

from app.solver.jit.arrays import Array, Record, Records
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import LegTable, leg_from, leg_into, table_of
from app.solver.nrpa.polisher import Polisher, load_tour, take_active, try_move

SHORT = 3  # stops; one of two segments that change places has no more
MOST_EFFORT = 3_000_000  # on one tour, so that the clock is read in time


@subroutine
def polish(instance: Instance, polisher: Polisher, stops: Array, random: Array) -> bool:
    """Whether it changed the stops."""
    vehicle, control = instance.vehicles[0], polisher.control[0]
    costs, size, has_changed = table_of(instance, vehicle.cost), polisher.rollout.size, False
    load_tour(instance, polisher, stops)
    while control.active_count > 0 and control.effort < MOST_EFFORT:
        node = take_active(polisher, random)
        position = polisher.position_of[node]
        if vehicle.locked_count <= position <= size:
            has_changed |= (
                _swap_segments(instance, polisher, costs, position)
                or _reverse_segment(instance, polisher, costs, position)
                or (
                    position > vehicle.locked_count and _move_order(instance, polisher, costs, node)
                )
            )
    for step in range(size):
        stops[step] = polisher.visits[step + 1].node
    return has_changed


@inlined
def _swap_segments(instance: Instance, polisher: Polisher, costs: LegTable, before: int) -> bool:
    """Or-opt: the visits after `before` and up to `middle` change places with the next few."""
    visits, end, deadline = polisher.visits, len(polisher.visits) - 1, FOREVER
    head, first = visits[before], visits[before + 1]
    for middle in range(before + 1, end - 1):
        left, right = visits[middle], visits[middle + 1]
        deadline = min(deadline, left.deadline)
        if left.opens > deadline:
            break
        saved = head.leg + left.leg - leg_from(costs, head.place, right.place)
        polisher.control[0].effort += SHORT
        reach = end if middle - before <= SHORT else min(middle + SHORT + 1, end)
        for last in range(middle + 1, reach):
            visit, tail = visits[last], visits[last + 1]
            if visit.opens > deadline or before < _pickup_at(instance, polisher, visit) <= middle:
                break
            gain = saved + visit.leg - leg_into(costs, visit.place, first.place)
            gain -= leg_from(costs, left.place, tail.place)
            if gain + tail.late_cost > head.late_cost:
                position = _copy(polisher, middle + 1, last, before + 1)
                _copy(polisher, before + 1, middle, position)
                if try_move(instance, polisher, before, last, gain):
                    return True
    return False


@inlined
def _reverse_segment(instance: Instance, polisher: Polisher, costs: LegTable, before: int) -> bool:
    """2-opt."""
    visits = polisher.visits
    head, first = visits[before], visits[before + 1]
    saved, deadline = head.leg, first.deadline
    for last in range(before + 2, len(visits) - 1):
        previous, visit, tail = visits[last - 1], visits[last], visits[last + 1]
        if visit.opens > deadline or _pickup_at(instance, polisher, visit) > before:
            break
        deadline = min(deadline, visit.deadline)
        saved += previous.leg - leg_from(costs, visit.place, previous.place)
        gain = saved + visit.leg - leg_from(costs, head.place, visit.place)
        gain -= leg_from(costs, first.place, tail.place)
        if gain > 0:
            for position in range(before + 1, last + 1):
                polisher.trial[position] = visits[before + 1 + last - position].node
            if try_move(instance, polisher, before, last, gain):
                return True
    return False


@inlined
def _move_order(instance: Instance, polisher: Polisher, costs: LegTable, node: int) -> bool:
    """Takes the node's order out, and puts its stops into other legs."""
    visits, gaps, end = polisher.visits, polisher.gaps, len(polisher.visits) - 1
    order = instance.orders[instance.nodes[node].order]
    one, two = polisher.position_of[order.first], polisher.position_of[order.last]
    first, last = visits[one], visits[two]
    ride = leg_from(costs, first.place, last.place) if one < two else 0.0
    saved = _saving(visits, costs, one, two)
    if two > one + 1:
        saved = _saving(visits, costs, one, one) + _saving(visits, costs, two, two)
    most = saved + visits[two + 1].late_cost - visits[one - 1].late_cost

    after, count, least = one - 1, 0, FOREVER
    while after > instance.vehicles[0].locked_count and visits[after].deadline >= first.opens:
        after -= 1
    while after < end and visits[after].opens <= last.deadline:
        here, following = visits[after], after + 1
        following += following == one
        following += following == two
        there, parted = visits[following], here.leg
        if following > after + 1:
            parted = leg_from(costs, here.place, there.place)
        to_first = leg_into(costs, here.place, first.place) - parted
        from_last = leg_from(costs, last.place, there.place)
        alone = leg_into(costs, here.place, last.place) + from_last - parted
        gaps[count].detour, gaps[count].after = to_first + ride + from_last - alone, after
        polisher.control[0].effort += 2
        if there.deadline >= last.opens and min(least, gaps[count].detour) + alone < most:
            for gap in gaps[: count + 1]:
                if gap.detour + alone < most:
                    before, final = min(gap.after, one - 1), max(after, two)
                    _lay_out(polisher, before, final, one, two, gap.after, after)
                    if try_move(instance, polisher, before, final, saved - gap.detour - alone):
                        return True
        gaps[count].detour = detour = to_first + leg_from(costs, first.place, there.place)
        if one < two and detour < most and here.opens <= first.deadline:
            count, least = count + 1, min(least, detour)
        after = following
    return False


@inlined
def _saving(visits: Records, costs: LegTable, first: int, last: int) -> float:
    """Of leaving out one visit, or two in a row."""
    before = visits[first - 1]
    legs = before.leg + visits[last].leg + visits[first].leg * (first < last)
    return float(legs - leg_from(costs, before.place, visits[last + 1].place))


@inlined
def _lay_out(
    polisher: Polisher, before: int, last: int, one: int, two: int, after_one: int, after_two: int
) -> None:
    """Writes the trial in which the visits at `one` and `two` follow two others."""
    visits, trial, filled = polisher.visits, polisher.trial, before
    for position in range(before, last + 1):
        trial[filled] = visits[position].node
        filled += (position != one) & (position != two)
        if position == after_one:
            trial[filled] = visits[one].node
            filled += one < two
        if position == after_two:
            trial[filled] = visits[two].node
            filled += 1


@inlined
def _pickup_at(instance: Instance, polisher: Polisher, visit: Record) -> int:
    pickup = instance.nodes[visit.node].pickup
    return NONE if pickup == NONE else int(polisher.position_of[pickup])


@inlined
def _copy(polisher: Polisher, first: int, last: int, target: int) -> int:
    for position in range(first, last + 1):
        polisher.trial[target + position - first] = polisher.visits[position].node
    return target + last + 1 - first
