"""The stops nearest to a stop."""

from app.solver.arrays import Array
from app.solver.compiling import inlined, subroutine
from app.solver.instance import NONE, Instance
from app.solver.rules import leg


@subroutine
def list_neighbours(instance: Instance, stops: Array, stop: int, nearest: Array) -> None:
    """Fill in `nearest`, beginning with the stop itself, unless that has been done."""
    if nearest[0] != NONE:
        return
    nearest[0], count = stop, 1
    for index in range(len(stops)):
        # Starting at a different stop each time spreads the ties among stops at one address.
        other = stops[(index + stop) % len(stops)]
        remoteness, rank = _remoteness(instance, stop, other), count
        while (
            other != stop
            and rank > 1
            and remoteness < _remoteness(instance, stop, nearest[rank - 1])
        ):
            if rank < len(nearest):
                nearest[rank] = nearest[rank - 1]
            rank -= 1
        if other != stop and rank < len(nearest):
            nearest[rank] = other
            count = min(count + 1, len(nearest))


@inlined
def _remoteness(instance: Instance, stop: int, other: int) -> float:
    """The travel time, and some of the time between their windows."""
    one, two = instance.nodes[stop], instance.nodes[other]
    apart = max(one.opens - two.closes, two.opens - one.closes, 0.0)
    return float(leg(instance, instance.vehicles[0].time, one.place, two.place) + 0.2 * apart)
