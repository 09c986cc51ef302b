"""Windows drawn tighter, for searches that take one vehicle forward in time."""

from typing import NamedTuple

import numpy as np

from app.solver.jit.arrays import Array
from app.solver.model.instance import NONE, Instance


class Deadlines(NamedTuple):
    """For each stop, the span in which its work can start in a valid tour."""

    opens: Array
    closes: Array


def tighten(instance: Instance, quickest: Array) -> Deadlines:
    """A pickup must leave time for its delivery, and every stop for the way home."""
    vehicle, stops = instance.vehicles[0], instance.nodes[: instance.stop_count]
    start, end = instance.nodes[vehicle["start"]], instance.nodes[vehicle["end"]]
    places, factor = stops["place"], vehicle["time"]["factor"]
    opens = np.maximum(stops["opens"], start["opens"] + quickest[start["place"], places] * factor)
    way_home = stops["service"] + quickest[places, end["place"]] * factor
    closes = np.minimum(stops["closes"], end["closes"] - way_home)

    pickups = np.flatnonzero(stops["delivery"] != NONE)
    deliveries = pickups + 1
    ride = stops["service"][pickups] + quickest[places[pickups], places[deliveries]] * factor
    opens[deliveries] = np.maximum(opens[deliveries], opens[pickups] + ride)
    closes[pickups] = np.minimum(closes[pickups], closes[deliveries] - ride)
    return Deadlines(opens, closes)


def direct_times(instance: Instance) -> Array:
    """The quickest ways between places, if the triangle inequality holds."""
    if instance.computes_legs:
        return np.broadcast_to(0.0, (instance.nowhere + 1,) * 2)  # a bound that takes no memory
    times: Array = instance.matrices[instance.vehicles["time"]["matrix"][0]]
    return times


def branching(instance: Instance) -> float:
    """About how many stops can come next, at a typical point of the tour."""
    opens, closes = tighten(instance, direct_times(instance))
    open_by_then = np.searchsorted(np.sort(opens), np.sort(closes), side="right")
    return max(float(np.mean(open_by_then - np.arange(len(opens)))), 1.0)
