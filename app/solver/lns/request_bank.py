"""The orders that wait to be inserted, and which of them goes first (Ropke and Pisinger 2006)."""

from app.solver.jit.arrays import Record, Records
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import contains, members
from app.solver.jit.random import below, one_of, uniform
from app.solver.lns.state import LnsState
from app.solver.model.instance import FOREVER, NONE, Instance
from app.solver.model.legs import leg
from app.solver.plan.editing import assign, leave_out
from app.solver.rules.windows import due_by

# Ways to rank orders, and a lottery among them.
ANY, FARTHEST, NEAREST, LONGEST, TIGHTEST, EARLIEST, LATEST, HEAVIEST, MOST_ABSENT = range(9)
_LOTS = (*[ANY] * 7, *[FARTHEST, TIGHTEST] * 3, *[LONGEST, HEAVIEST] * 2, NEAREST, EARLIEST, LATEST)


@inlined
def waiting(state: LnsState) -> Records:
    return state.bank[: state.control[0].waiting]


@inlined
def deposit(state: LnsState, order: int) -> None:
    control = state.control[0]
    state.bank[control.waiting].order = order
    control.waiting += 1


@inlined
def withdraw(state: LnsState) -> int:
    control = state.control[0]
    control.waiting -= 1
    return int(state.bank[control.waiting].order)


@subroutine
def take_out(state: LnsState, order: int) -> None:
    """Moves an order from its tour, if it is in one, to the bank. The tour needs closing up."""
    if leave_out(state.plan, order):
        deposit(state, order)


@subroutine
def drop_inserted(state: LnsState) -> None:
    """Leaves those in the bank that are still out."""
    bank, state.control[0].waiting = waiting(state), 0
    for request in bank:
        if state.plan.vehicle_of[request.order] == NONE:
            deposit(state, request.order)


@inlined
def retry(state: LnsState, order: int) -> bool:
    """Puts an order that is out into the bank. Whether this step had not done so before."""
    if contains(state.plan.moved, order):
        return False
    assign(state.plan, order, NONE)
    deposit(state, order)
    return True


@subroutine
def retry_some(state: LnsState, most: int) -> None:
    """Begins a step's bank with a sample of the orders that are out."""
    out = members(state.plan.unassigned)
    state.control[0].waiting = 0
    for index in range(min(most, len(out))):
        retry(state, out[index] if len(out) <= most else one_of(state.random, out))


@inlined
def any_ranking(state: LnsState) -> int:
    return _LOTS[below(state.random, len(_LOTS))]


@subroutine
def sort_bank(instance: Instance, state: LnsState, ranking: int, by_priority: bool) -> None:
    """Required orders go first, optional ones last. Then perhaps by priority, then by ranking."""
    bank = waiting(state)
    by_priority &= instance.may_drop
    for request in bank:
        request.urgency = _urgency(instance, state, request.order, ranking)
    gap = 1  # Shell's sort, which for a step's few orders is insertion sort
    while gap < len(bank) // 9:
        gap = 3 * gap + 1
    while gap > 0:
        for count in range(gap, len(bank)):
            order, urgency, rank = bank[count].order, bank[count].urgency, count
            claim = _claim(instance, bank[count], by_priority)
            while rank >= gap and _claim(instance, bank[rank - gap], by_priority) > claim:
                bank[rank] = bank[rank - gap]
                rank -= gap
            bank[rank].order, bank[rank].urgency = order, urgency
        gap //= 3


@inlined
def _claim(instance: Instance, request: Record, by_priority: bool) -> tuple[int, float, float]:
    order = instance.orders[request.order]
    return (
        int(order.required) - int(order.is_optional),
        order.priority * by_priority,
        request.urgency,
    )


@inlined
def _urgency(instance: Instance, state: LnsState, order: int, ranking: int) -> float:
    vehicle, stops = instance.vehicles[0], instance.orders[order]
    first, last = instance.nodes[stops.first], instance.nodes[stops.last]
    first_due, last_due = due_by(instance, stops.first), due_by(instance, stops.last)
    if ranking in (FARTHEST, NEAREST):
        home = instance.nodes[vehicle.start].place
        remoteness = leg(instance, vehicle.cost, home, first.place)
        remoteness += leg(instance, vehicle.cost, home, last.place)
        return remoteness if ranking == FARTHEST else -remoteness
    if ranking == LONGEST and first.place != last.place:
        return leg(instance, vehicle.cost, first.place, last.place)
    if ranking == TIGHTEST and first_due < FOREVER:
        return float(first.release - first_due + last.release - last_due)
    if ranking == EARLIEST and first_due < FOREVER:
        return float(-first.release)
    if ranking == LATEST and first_due < FOREVER:
        return float(last_due)
    if ranking == HEAVIEST and instance.loaded:
        return float(state.order_sizes[order] * (1 + 0.2 * uniform(state.random)))
    return uniform(state.random) + (state.absences[order] if ranking == MOST_ABSENT else 0.0)
