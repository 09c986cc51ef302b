"""When work at a node can start. Stops, breaks and shifts all have windows."""

from app.solver.jit.arrays import Record
from app.solver.jit.compiling import inlined
from app.solver.model.instance import Instance
from app.solver.model.problem import TOLERANCE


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
def earliest_start(instance: Instance, node: Record, arrival: float) -> float:
    """`start_of_work`, in a feasible tour."""
    start = max(arrival, float(node.release))
    return start_of_work(instance, node, start) if node.window_count > 1 else start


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
def window_end(instance: Instance, number: int, start: float) -> float:
    """Of the window in which work starts, or of the last, without the lateness that it allows."""
    node = instance.nodes[number]
    for index in range(node.first_window, node.first_window + node.window_count - 1):
        if start <= instance.windows[index].closes + TOLERANCE:
            return float(instance.windows[index].closes)
    return float(instance.terms[number].due)


@inlined
def is_late(node: Record, start: float) -> bool:
    return bool(start > node.closes + TOLERANCE)


@inlined
def resolution(time: float) -> float:
    """The least change of a time that is more than rounding."""
    return max(TOLERANCE / 2, abs(time) * 1e-12)


@inlined
def due_by(instance: Instance, stop: int) -> float:
    """Work that starts later is late, or makes another stop so."""
    return float(min(instance.terms[stop].due, instance.nodes[stop].deadline))
