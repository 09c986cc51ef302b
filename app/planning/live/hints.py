"""The tours from which the search for the rest of a day starts."""

from collections import defaultdict
from collections.abc import Iterable

from app.planning.hints import Hint
from app.planning.live.remainder import Remainder
from app.schema.solution import Solution
from app.solver import ReloadRef, StopRef, Tours, Visit


def starting_tours(remainder: Remainder, resume: Solution | None) -> Tours:
    """`initial_tours` are the morning's, so they count only while there is no plan."""
    if resume:
        ahead = (
            tour.model_copy(update={"stops": [stop for stop in tour.stops if not stop.done]})
            for tour in resume.tours
        )
        return _completed(remainder, Hint(remainder, ahead).tours)
    if remainder.problem.initial_tours and not remainder.day.live.tours:
        return _completed(remainder, Hint(remainder, remainder.problem.initial_tours).tours)
    return old_tours(remainder)


def old_tours(remainder: Remainder) -> list[list[Visit]]:
    """What is left of the last plan."""
    ahead = enumerate(remainder.commitments.ahead)
    tours = ([remainder.renumbered(number, visit) for visit, _ in tour] for number, tour in ahead)
    return _completed(remainder, tours)


def _completed(remainder: Remainder, tours: Iterable[Iterable[Visit]]) -> list[list[Visit]]:
    aboard = defaultdict(list)
    for order, holder in remainder.commitments.aboard.items():
        aboard[holder].append(remainder.open.numbers[order])
    return [_complete(remainder, n, list(tour), aboard[n]) for n, tour in enumerate(tours)]


def _complete(
    remainder: Remainder, vehicle: int, tour: list[Visit], aboard: list[int]
) -> list[Visit]:
    """From its locked stops to the delivery of all that is aboard."""
    model = remainder.model
    locked = model.vehicles[vehicle].locked
    for visit in locked:
        if visit in tour:
            tour.remove(visit)
    tour = [
        *locked,
        *(
            v
            for v in tour
            if isinstance(v, ReloadRef) or vehicle in remainder.ties.eligible(v.order)
        ),
    ]
    stops = dict.fromkeys(visit for visit in tour if isinstance(visit, StopRef))
    carried = dict.fromkeys([*(stop.order for stop in stops), *aboard])
    due = (
        StopRef(order, "delivery") for order in reversed(carried) if model.orders[order].delivery
    )
    return tour + [stop for stop in due if stop not in stops]
