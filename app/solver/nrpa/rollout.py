"""Algorithm 2: one tour through every stop, drawn from the policy.

The listing tests every stop against every other at each step. Here the stops ahead are kept in
two linked lists, by opening and by deadline. Only those that open before the earliest deadline are
candidates, and the look-ahead tests the two earliest deadlines.
"""

from typing import NamedTuple

import numpy as np

from app.solver.jit.arrays import Array, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg
from app.solver.model.problem import TOLERANCE, Objective
from app.solver.model.timetable import excess_over
from app.solver.model.tour import TourStore
from app.solver.nrpa.policy import HEADER, draw, note_step
from app.solver.plan.score import WORST, Score
from app.solver.plan.totals import score_of_only_tour
from app.solver.rules.capacity import add_load, fits, overload
from app.solver.rules.setup import work_at
from app.solver.rules.windows import start_of_work
from app.solver.tour.break_search import best_timetable
from app.solver.tour.deadlines import branching, direct_times, tighten

# How fast a stop's weight falls with its rank in the best tour: an exponent, for as many ranks as
# there are stops to choose from.
RANK_AVERSION, MOST_RANK_AVERSION = 10.0, 16.0

LINK = record(previous="u4", next="u4")
AHEAD = record(
    opens="f8",
    deadline="f8",  # `FOREVER` once it is lost
    service="f8",
    by_opening=LINK,
    by_deadline=LINK,
    place="u4",
    is_ready="?",  # its pickup is made
)


class _Due(NamedTuple):
    stop: int
    place: int
    deadline: float


class RolloutState(Bundle):
    fresh: Records  # [stop], then the head and tail of both lists
    ahead: Records  # the same, in the midst of a rollout
    first_load: Array
    load: Array
    heaviest: Array  # the most that one stop adds to the load
    rank: Array  # [node]: its position in the run's best tour
    bias: Array  # [size + rank - step]
    biased: Array  # [stop]: the weights of one step
    size: int  # of the whole tour
    is_polished: bool
    is_stacker_crane: bool
    is_plain: bool  # a move is a leg, a wait for one window, and service


def new_rollout_state(instance: Instance, is_polished: bool) -> RolloutState:
    stops = instance.nodes[: instance.stop_count]
    in_play = instance.orders["in_play"]
    listed = in_play[stops["order"]] & ~stops["is_locked"]
    size = int(listed.sum()) + len(instance.locked)
    opens, deadlines = tighten(instance, direct_times(instance))
    hopeless = opens > deadlines
    fresh = np.zeros(len(stops) + 1, AHEAD)
    fresh["opens"] = *np.where(hopeless, stops["opens"], opens), np.inf
    fresh["deadline"] = *np.where(hopeless, stops["closes"], deadlines) + TOLERANCE, FOREVER
    fresh["place"][:-1], fresh["service"][:-1] = stops["place"], stops["service"]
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
    has_extras = (stops["window_count"] > 1).any() or stops["setup"].any()
    is_plain = not (has_extras or is_stacker_crane or instance.has_gaps)
    load = instance.preload[in_play].sum(axis=0)
    aversion = RANK_AVERSION * np.arange(-size, size + 1) / branching(instance)
    return RolloutState(
        fresh,
        fresh.copy(),
        load,
        load.copy(),
        instance.load_change.max(axis=0),
        np.zeros(len(instance.nodes), np.int64),
        np.exp(-aversion.clip(-MOST_RANK_AVERSION, MOST_RANK_AVERSION)),
        np.zeros(len(stops), np.float32),
        size,
        is_polished,
        is_stacker_crane,
        is_plain,
    )


def _is_stacker_crane(instance: Instance) -> bool:
    """Whether no two orders fit aboard together, so that each is one node (section 3.1)."""
    orders = instance.orders[instance.orders["in_play"]]
    if len(orders) < 2 or (orders["first"] >= orders["last"]).any() or len(instance.locked):
        return False
    two_lightest = np.sort(instance.load_change[orders["first"]], axis=0)[:2].sum(axis=0)
    return bool((two_lightest > instance.capacity[0] + TOLERANCE).any())


@subroutine
def roll_out(
    instance: Instance,
    rollout: RolloutState,
    store: TourStore,
    weights: Array,
    trace: Array,
    random: Array,
    rival: Score,
    is_given: bool,
) -> tuple[Score, int]:
    """Leaves the tour in the store's timetable. Returns its score and the length of its trace.

    It is given up once it has more violations than its rival, as it can then teach nothing.
    A tour that `is_given` in the timetable is followed, as if it had been drawn.
    """
    vehicle, ahead = instance.vehicles[0], rollout.ahead
    for stop in range(len(ahead)):
        ahead[stop] = rollout.fresh[stop]
    for dimension in range(len(rollout.load)):
        rollout.load[dimension] = rollout.first_load[dimension]
    origin = vehicle.start
    place, clock = instance.nodes[origin].place, instance.nodes[origin].opens
    length, travel_cost, travel_time = 0, 0.0, 0.0
    excess = overload(instance, 0, rollout.load, instance.load_change[origin])
    violations = int(excess > 0)

    for step in range(rollout.size + 1):
        if step == rollout.size:
            stop = vehicle.end
        elif step < vehicle.locked_count:
            stop = instance.locked[step]
        elif rollout.is_stacker_crane and step % 2 == 1:
            stop = origin + 1
        else:
            moves = trace[length + HEADER :]
            count = _list_moves(instance, rollout, place, clock, moves)
            if is_given:
                stop = store.timetable.stops[step]
                count = count if _is_among(stop, moves[:count]) else 1
            else:
                row = _with_bias(rollout, weights[origin], step, moves[:count])
                stop = moves[draw(row, moves, count, random)]
            length = note_step(trace, length, origin, stop, count)
            _strike_off(ahead, stop)

        node = instance.nodes[stop]
        drive = leg(instance, vehicle.time, place, node.place)
        travel_cost += leg(instance, vehicle.cost, place, node.place)
        travel_time += drive
        start = start_of_work(instance, node, clock + (drive if drive < FOREVER else 0.0))
        lateness, too_heavy = excess_over(start, node.closes), 0.0
        if instance.loaded and step < rollout.size:
            too_heavy = overload(instance, 0, rollout.load, instance.load_change[stop])
            add_load(rollout.load, instance.load_change[stop])
        violations += (lateness > 0) + (too_heavy > 0)
        excess += lateness + too_heavy
        if violations > rival.violations and rival.breaches == 0:
            return WORST, 0
        if node.delivery != NONE:
            ahead[node.delivery].is_ready = True
        if step < rollout.size:
            store.timetable.stops[step] = stop
        origin, place, clock = stop, node.place, start + work_at(node, place)

    is_plain = instance.objective != Objective.DURATION.value and not instance.has_setup
    is_plain &= instance.fits_labels
    if not is_plain or rollout.size > vehicle.max_stops or max(travel_cost, travel_time) >= FOREVER:
        return _score_in_full(instance, store, rollout.size), length
    is_travel = instance.objective == Objective.TRAVEL.value
    cost = vehicle.fixed_cost + (travel_cost if is_travel else clock - instance.earliest_shift)
    faults = 0.0, 0.0, 0.0, float(violations), excess, 0.0, 0.0
    return Score(*faults, 0.0, 0.0, cost, travel_time, 0.0), length


@inlined
def _with_bias(rollout: RolloutState, weights: Array, step: int, moves: Array) -> Array:
    """Once a rollout has left the best tour, the policy alone would not lead it back."""
    if not rollout.is_polished:
        return weights
    for move in moves:
        bias = rollout.bias[rollout.size + rollout.rank[move] - step]
        rollout.biased[move] = weights[move] * bias
    return rollout.biased


@inlined
def _is_among(stop: int, moves: Array) -> bool:
    is_there = False
    for move in moves:
        is_there |= move == stop
    return is_there


@inlined
def _score_in_full(instance: Instance, store: TourStore, size: int) -> Score:
    summary = store.summaries[0]
    summary.size = size
    best_timetable(instance, store.timetable, instance.vehicles[0], summary, False)
    return score_of_only_tour(instance, store.summaries)


@inlined
def _list_moves(
    instance: Instance, rollout: RolloutState, place: int, clock: float, moves: Array
) -> int:
    """The legal moves. Failing any, the most urgent stop; and if that is lost, the next."""
    ahead, head = rollout.ahead, len(rollout.ahead) - 1
    while True:
        urgent = ahead[head].by_deadline.next
        if rollout.is_plain and fits(instance, 0, rollout.load, rollout.heaviest):
            count = _list_legal(instance, rollout, place, clock, moves, True)
        else:
            count = _list_legal(instance, rollout, place, clock, moves, False)
        if count > 0:
            return count
        if urgent == head:
            return _list_ready(ahead, moves)
        if ahead[urgent].is_ready and _serve(instance, rollout, urgent, place, clock)[1] < FOREVER:
            moves[0] = urgent
            return 1
        _give_up_deadline(ahead, urgent)


@inlined
def _list_legal(
    instance: Instance,
    rollout: RolloutState,
    place: int,
    clock: float,
    moves: Array,
    is_plain: bool,
) -> int:
    """Most of a rollout's time goes here, so `is_plain` is a constant in each copy of the loop."""
    ahead, legs = rollout.ahead, instance.vehicles[0].time
    times, factor = instance.matrices[legs.matrix], legs.factor
    first, second = _due_after(ahead, len(ahead) - 1), _due_after(ahead, ahead[-1].by_deadline.next)
    count, stop = 0, ahead[-1].by_opening.next
    while ahead[stop].opens <= first.deadline:
        entry = ahead[stop]
        if entry.is_ready:
            if is_plain:
                start = max(clock + times[place, entry.place] * factor, entry.opens)
                there, leaves, is_legal = (
                    entry.place,
                    start + entry.service,
                    start <= entry.deadline,
                )
            else:
                there, leaves = _serve(instance, rollout, stop, place, clock)
                is_legal = leaves < FOREVER
            for due in first, second:
                drive = times[there, due.place] * factor
                if not is_plain and drive >= FOREVER:
                    drive = 0.0  # there may be a way round
                is_legal &= (stop == due.stop) | (leaves + drive <= due.deadline)
            moves[np.uint64(count)] = stop
            count += is_legal
        stop = entry.by_opening.next
    return count


@inlined
def _due_after(ahead: Records, stop: int) -> _Due:
    following = ahead[stop].by_deadline.next
    return _Due(following, ahead[following].place, ahead[following].deadline)


@inlined
def _serve(
    instance: Instance, rollout: RolloutState, stop: int, place: int, clock: float
) -> tuple[int, float]:
    """Where and when the vehicle is free again, or `FOREVER` if the move breaks a rule."""
    node, legs = instance.nodes[stop], instance.vehicles[0].time
    start = start_of_work(instance, node, clock + leg(instance, legs, place, node.place))
    is_legal = start <= rollout.ahead[stop].deadline
    is_legal &= fits(instance, 0, rollout.load, instance.load_change[stop])
    clock = start + work_at(node, place)
    if rollout.is_stacker_crane:
        place, node = node.place, instance.nodes[stop + 1]
        start = start_of_work(instance, node, clock + leg(instance, legs, place, node.place))
        clock = start + work_at(node, place)
    return node.place, clock if is_legal else FOREVER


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
