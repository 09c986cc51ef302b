"""Algorithm 2: one tour through every stop, drawn from the policy.

The listing tests every stop against every other at each step. Here the stops ahead are kept in
two linked lists, by opening and by deadline. Only those that open before the earliest deadline are
candidates, and the look-ahead tests the two earliest deadlines.
"""

import numpy as np

from app.solver.arrays import Array, Record, Records, record
from app.solver.assessment import Desk, assess, tour_cost
from app.solver.bundles import Bundle
from app.solver.compiling import inlined, subroutine
from app.solver.deadlines import direct_times, tighten
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.model import TOLERANCE, Objective
from app.solver.nrpa.policy import HEADER, draw, note_step
from app.solver.rules import add_load, fits, leg, start_of_work, work_at
from app.solver.score import GAP, Score

LINK = record(previous="i4", next="i4")
AHEAD = record(
    opens="f8",
    deadline="f8",  # `FOREVER` once it is lost
    by_opening=LINK,
    by_deadline=LINK,
    place="i4",
    is_ready="?",  # its pickup is made
)


class Course(Bundle):
    fresh: Records  # [stop], then the head and tail of both lists
    ahead: Records  # the same, in the midst of a rollout
    first_load: Array
    load: Array
    size: int  # of the whole tour
    is_stacker_crane: bool


def new_course(instance: Instance) -> Course:
    stops = instance.nodes[: instance.stop_count]
    in_play = instance.orders["in_play"]
    listed = in_play[stops["order"]] & ~stops["is_locked"]
    size = int(listed.sum()) + len(instance.locked)
    opens, deadlines = tighten(instance, direct_times(instance))
    hopeless = opens > deadlines
    fresh = np.zeros(len(stops) + 1, AHEAD)
    fresh["opens"] = *np.where(hopeless, stops["opens"], opens), np.inf
    fresh["deadline"] = *np.where(hopeless, stops["closes"], deadlines) + TOLERANCE, FOREVER
    fresh["place"][:-1] = stops["place"]
    fresh["is_ready"][:-1] = stops["pickup"] == NONE

    is_stacker_crane = _is_stacker_crane(instance)
    if is_stacker_crane:
        listed &= stops["is_pickup"]
    for links, key in ("by_opening", "opens"), ("by_deadline", "deadline"):
        ring = np.append(
            np.flatnonzero(listed)[fresh[key][:-1][listed].argsort(stable=True)], len(stops)
        )
        fresh[links]["previous"][ring], fresh[links]["next"][ring] = (
            np.roll(ring, 1),
            np.roll(ring, -1),
        )
    load = instance.preload[in_play].sum(axis=0)
    return Course(fresh, fresh.copy(), load, load.copy(), size, is_stacker_crane)


def _is_stacker_crane(instance: Instance) -> bool:
    """Whether no two orders fit aboard together, so that each is one node (section 3.1)."""
    orders = instance.orders[instance.orders["in_play"]]
    if len(orders) < 2 or (orders["first"] >= orders["last"]).any() or len(instance.locked):
        return False
    two_lightest = np.sort(instance.load_change[orders["first"]], axis=0)[:2].sum(axis=0)
    return bool((two_lightest > instance.capacity[0] + TOLERANCE).any())


@subroutine
def roll_out(
    instance: Instance, course: Course, desk: Desk, weights: Array, trace: Array, chance: Array
) -> tuple[Score, int]:
    """Leaves the tour on the desk's sheet. Returns its score and the length of its trace."""
    van, ahead = instance.vehicles[0], course.ahead
    for stop in range(len(ahead)):
        ahead[stop] = course.fresh[stop]
    for dimension in range(len(course.load)):
        course.load[dimension] = course.first_load[dimension]
    origin = van.start
    place, clock = instance.nodes[origin].place, instance.nodes[origin].opens
    length, is_clean, travel_cost, travel_time = 0, course.size <= van.max_stops, 0.0, 0.0
    is_clean &= fits(instance, 0, course.load, instance.load_change[origin])

    for step in range(course.size + 1):
        if step == course.size:
            stop = van.end
        elif step < van.locked_count:
            stop = instance.locked[step]
        elif course.is_stacker_crane and step % 2 == 1:
            stop = origin + 1
        else:
            moves = trace[length + HEADER :]
            count = _list_moves(instance, course, place, clock, moves)
            stop = moves[draw(weights[origin], moves, count, chance)]
            length = note_step(trace, length, origin, stop, count)
            _strike_off(ahead, stop)

        node = instance.nodes[stop]
        drive = leg(instance, van.time, place, node.place)
        travel_cost += leg(instance, van.cost, place, node.place)
        travel_time += drive
        start = start_of_work(instance, node, clock + (drive if drive < FOREVER else 0.0))
        is_clean &= start <= node.closes + TOLERANCE
        if instance.loaded:
            is_clean &= fits(instance, 0, course.load, instance.load_change[stop])
            add_load(course.load, instance.load_change[stop])
        if node.delivery != NONE:
            ahead[node.delivery].is_ready = True
        if step < course.size:
            desk.sheet.stops[step] = stop
        origin, place, clock = stop, node.place, start + work_at(node, place)

    is_plain = not van.intricate and instance.objective != Objective.DURATION.value
    if is_clean and is_plain and travel_cost < FOREVER:
        cost = (
            travel_cost
            if instance.objective == Objective.TRAVEL.value
            else clock - instance.earliest_shift
        )
        return Score(0.0, 0.0, 0.0, 0.0, 0.0, van.fixed_cost + cost, travel_time), length
    return _score_in_full(instance, desk, course.size), length


@inlined
def _score_in_full(instance: Instance, desk: Desk, size: int) -> Score:
    figures = assess(instance, desk, 0, size, False)
    cost = tour_cost(instance, instance.vehicles[0], figures)
    if instance.objective == Objective.MAKESPAN.value:
        cost += figures.finish - instance.earliest_shift
    return Score(
        GAP * figures.gaps, figures.violations, figures.excess, 0.0, 0.0, cost, figures.travel_time
    )


@inlined
def _list_moves(instance: Instance, course: Course, place: int, clock: float, moves: Array) -> int:
    """The legal moves. Failing any, the most urgent stop; and if that is lost, the next."""
    ahead, head = course.ahead, len(course.ahead) - 1
    while True:
        urgent = ahead[head].by_deadline.next
        second = ahead[urgent].by_deadline.next if urgent != head else head
        count, stop = 0, ahead[head].by_opening.next
        while ahead[stop].opens <= ahead[urgent].deadline:
            if ahead[stop].is_ready:
                there, leaves = _serve(instance, course, stop, place, clock)
                moves[count] = stop
                count += (
                    (leaves < FOREVER)
                    & ((stop == urgent) | _is_in_reach(instance, ahead[urgent], there, leaves))
                    & ((stop == second) | _is_in_reach(instance, ahead[second], there, leaves))
                )
            stop = ahead[stop].by_opening.next
        if count > 0:
            return count
        if urgent == head:
            return _list_ready(ahead, moves)
        if ahead[urgent].is_ready and _serve(instance, course, urgent, place, clock)[1] < FOREVER:
            moves[0] = urgent
            return 1
        _give_up_deadline(ahead, urgent)


@inlined
def _serve(
    instance: Instance, course: Course, stop: int, place: int, clock: float
) -> tuple[int, float]:
    """Where and when the vehicle is free again, or `FOREVER` if the move breaks a rule."""
    node, legs = instance.nodes[stop], instance.vehicles[0].time
    start = start_of_work(instance, node, clock + leg(instance, legs, place, node.place))
    is_legal = start <= course.ahead[stop].deadline
    is_legal &= fits(instance, 0, course.load, instance.load_change[stop])
    clock = start + work_at(node, place)
    if course.is_stacker_crane:
        place, node = node.place, instance.nodes[stop + 1]
        start = start_of_work(instance, node, clock + leg(instance, legs, place, node.place))
        clock = start + work_at(node, place)
    return node.place, clock if is_legal else FOREVER


@inlined
def _is_in_reach(instance: Instance, stop: Record, place: int, clock: float) -> bool:
    arrival = clock + leg(instance, instance.vehicles[0].time, place, stop.place)
    return bool((arrival if arrival < FOREVER else clock) <= stop.deadline)


@inlined
def _list_ready(ahead: Records, moves: Array) -> int:
    count, stop = 0, ahead[-1].by_opening.next
    while stop != len(ahead) - 1:
        moves[count] = stop
        count += ahead[stop].is_ready
        stop = ahead[stop].by_opening.next
    return count


@inlined
def _strike_off(ahead: Records, stop: int) -> None:
    links = ahead[stop].by_opening
    ahead[links.previous].by_opening.next = links.next
    ahead[links.next].by_opening.previous = links.previous
    _give_up_deadline(ahead, stop)


@inlined
def _give_up_deadline(ahead: Records, stop: int) -> None:
    links = ahead[stop].by_deadline
    ahead[links.previous].by_deadline.next = links.next
    ahead[links.next].by_deadline.previous = links.previous
    links.previous = links.next = stop
    ahead[stop].deadline = FOREVER
