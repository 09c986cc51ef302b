"""Tries one order alone on many vehicles, to tell why it is left out."""

import numpy as np

from app.solver.arrays import Array
from app.solver.assessment import Desk, assess, new_desk
from app.solver.compiling import kernel
from app.solver.instance import NONE, Instance

# From the most fundamental rule to the least.
_ROAD, _CAPACITY, _TIME, _RIDE, _LIMIT = _RULES = range(5)


def likeliest_vehicle(instance: Instance, order: int) -> int:
    """An eligible vehicle that can serve the order alone, or else the one that comes nearest."""
    vehicles = np.flatnonzero(instance.eligible[order] & (instance.vehicles["twin"] == NONE))
    excesses = np.zeros((len(_RULES), len(vehicles)))
    _try_each(instance, new_desk(instance), order, vehicles, excesses)
    return int(vehicles[np.lexsort(excesses[::-1])[0]])


@kernel
def _try_each(instance: Instance, desk: Desk, order: int, vehicles: Array, excesses: Array) -> None:
    last = instance.orders[order].last
    pickup = instance.nodes[last].pickup
    size = 1 if pickup == NONE else 2
    desk.sheet.stops[0] = pickup
    desk.sheet.stops[size - 1] = last
    for column, vehicle in enumerate(vehicles):
        van = instance.vehicles[vehicle]
        figures = assess(instance, desk, vehicle, size, False)
        if figures.gaps + figures.violations == 0:
            return
        excesses[_ROAD, column] = figures.gaps
        for row in desk.sheet.rows[: size + van.break_count + 2]:
            excesses[_CAPACITY, column] += row.overload
            excesses[_TIME, column] += row.lateness
            excesses[_LIMIT if row.node == van.end else _RIDE, column] += row.ride_excess
