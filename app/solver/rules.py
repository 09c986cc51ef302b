"""The arithmetic of legs, windows, work and loads, which every part of the search shares."""

from app.solver.arrays import Array, Record
from app.solver.compiling import inlined
from app.solver.instance import FOREVER, Instance
from app.solver.model import TOLERANCE


@inlined
def leg(instance: Instance, legs: Record, origin: int, destination: int) -> float:
    length: float = instance.matrices[legs.matrix, origin, destination] * legs.factor
    return length


@inlined
def leg_into(instance: Instance, legs: Record, origin: int, destination: int) -> float:
    """`leg`, for loops over origins: where it can, it reads a row instead of a column."""
    if legs.symmetric:
        return leg(instance, legs, destination, origin)
    return leg(instance, legs, origin, destination)


@inlined
def start_of_work(instance: Instance, node: Record, arrival: float) -> float:
    """The first moment in a window from `arrival` on, or `arrival` if all have closed."""
    if node.window_count > 1:
        for index in range(node.first_window, node.first_window + node.window_count):
            window = instance.windows[index]
            if arrival <= window.closes + TOLERANCE:
                return max(arrival, float(window.opens))
    return max(arrival, float(node.opens))


@inlined
def latest_start(instance: Instance, node: Record, bound: float) -> float:
    """The last moment in a window up to `bound`."""
    if node.window_count > 1:
        for index in range(node.first_window + node.window_count - 1, node.first_window - 1, -1):
            window = instance.windows[index]
            if bound >= window.opens - TOLERANCE or index == node.first_window:
                return min(bound, float(window.closes))
    return min(bound, float(node.closes))


@inlined
def excess_over(value: float, limit: float) -> float:
    return value - limit if value > limit + TOLERANCE else 0.0


@inlined
def is_late(node: Record, start: float) -> bool:
    return bool(start > node.closes + TOLERANCE)


@inlined
def work_at(node: Record, previous_place: int) -> float:
    if node.setup == 0:
        return float(node.service)
    is_there = node.place - node.copies_below <= previous_place <= node.place + node.copies_above
    return float(node.service if is_there else node.service + node.setup)


@inlined
def leave_on_time(instance: Instance, node: Record, previous_place: int, arrival: float) -> float:
    """When the vehicle leaves the node, or far beyond `FOREVER` if it is too late for it."""
    if is_late(node, arrival):
        return 2 * FOREVER
    return start_of_work(instance, node, arrival) + work_at(node, previous_place)


@inlined
def overload(instance: Instance, vehicle: int, load: Array, added: Array) -> float:
    """By how much `load` and `added` together exceed the capacity, over all dimensions."""
    excess = 0.0
    for dimension in range(len(load)):
        excess += excess_over(
            load[dimension] + added[dimension], instance.capacity[vehicle, dimension]
        )
    return excess


@inlined
def fits(instance: Instance, vehicle: int, load: Array, added: Array) -> bool:
    return not instance.loaded or overload(instance, vehicle, load, added) == 0.0


@inlined
def add_load(load: Array, added: Array) -> None:
    for dimension in range(len(load)):
        load[dimension] += added[dimension]
