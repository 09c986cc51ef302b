"""Which orders wait to be placed, and which of them goes first: the one at the queue's end."""

from app.solver.arrays import Record
from app.solver.chance import below, uniform
from app.solver.compiling import inlined, subroutine
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.rebuilding.workshop import Workshop, enqueue
from app.solver.rules import leg

# Ways to rank orders, and a lottery among them.
_ANY, _FARTHEST, _NEAREST, _LONGEST, _TIGHTEST, _EARLIEST, _LATEST, _HEAVIEST = range(8)
_LOTS = (
    *[_ANY] * 7,
    *[_FARTHEST, _TIGHTEST] * 3,
    *[_LONGEST, _HEAVIEST] * 2,
    *[_NEAREST, _EARLIEST, _LATEST],
)


@subroutine
def retry_some(shop: Workshop, most: int) -> None:
    """Begin a queue with a sample of the orders that are out."""
    shop.state[0].waiting, out = 0, 0
    for order in range(len(shop.plan.tour_of) if most > 0 else 0):
        if shop.plan.tour_of[order] == NONE:
            out += 1
            if out <= most:
                enqueue(shop, order)
            elif uniform(shop.fitter.chance) * out < most:
                shop.queue[below(shop.fitter.chance, most)].order = order


@subroutine
def sort_queue(instance: Instance, shop: Workshop, by_priority: bool) -> None:
    """Required orders go first, then perhaps by priority, then by a criterion drawn at random."""
    criterion = _LOTS[below(shop.fitter.chance, len(_LOTS))]
    for entry in shop.queue[: shop.state[0].waiting]:
        entry.urgency = _urgency(instance, shop, entry.order, criterion)
    _sort(instance, shop, by_priority and instance.may_drop)


@inlined
def sort_by_absences(instance: Instance, shop: Workshop) -> None:
    for entry in shop.queue[: shop.state[0].waiting]:
        entry.urgency = shop.absences[entry.order]
    _sort(instance, shop, False)


@subroutine
def _sort(instance: Instance, shop: Workshop, by_priority: bool) -> None:
    queue = shop.queue[: shop.state[0].waiting]
    for count in range(len(queue)):
        order, urgency, rank = queue[count].order, queue[count].urgency, count
        claim = _claim(instance, queue[count], by_priority)
        while rank > 0 and _claim(instance, queue[rank - 1], by_priority) > claim:
            queue[rank] = queue[rank - 1]
            rank -= 1
        queue[rank].order, queue[rank].urgency = order, urgency


@inlined
def _claim(instance: Instance, entry: Record, by_priority: bool) -> tuple[bool, float, float]:
    order = instance.orders[entry.order]
    return order.required, order.priority * by_priority, entry.urgency


@inlined
def _urgency(instance: Instance, shop: Workshop, order: int, criterion: int) -> float:
    van, stops = instance.vehicles[0], instance.orders[order]
    first, last = instance.nodes[stops.first], instance.nodes[stops.last]
    if criterion in (_FARTHEST, _NEAREST):
        home = instance.nodes[van.start].place
        remoteness = leg(instance, van.cost, home, first.place)
        remoteness += leg(instance, van.cost, home, last.place)
        return remoteness if criterion == _FARTHEST else -remoteness
    if criterion == _LONGEST and first.place != last.place:
        return leg(instance, van.cost, first.place, last.place)
    if criterion == _TIGHTEST and first.closes < FOREVER:
        return float(first.opens - first.closes + last.opens - last.closes)
    if criterion == _EARLIEST and first.closes < FOREVER:
        return float(-first.opens)
    if criterion == _LATEST and first.closes < FOREVER:
        return float(last.closes)
    if criterion == _HEAVIEST and instance.loaded:
        return float(abs(instance.load_change[stops.last, 0]))
    return uniform(shop.fitter.chance)
