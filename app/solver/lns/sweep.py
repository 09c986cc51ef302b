"""Lines a large bank up district by district, so that each order is near the ones before it."""

import numpy as np

from app.solver.jit.arrays import Array, Records
from app.solver.model.instance import FOREVER, Instance
from app.solver.model.matrices import legs_between

DISTRICT = 16  # orders


def sort_for_sweep(instance: Instance, bank: Records) -> None:
    """Required orders still leave it first, and then those of high priority."""
    orders = instance.orders[bank["order"]]
    rank = np.argsort(_in_districts(instance, instance.nodes["place"][orders["first"]]))
    claim = orders["required"].astype(int) - orders["is_optional"]
    bank[:] = bank[np.lexsort((rank, orders["priority"] * instance.may_drop, claim))]


def _in_districts(instance: Instance, places: Array) -> Array:
    """The indices of the places. All districts are halved at once, each across its longest way."""
    legs, turns = instance.vehicles[0]["time"], np.arange(len(places))
    sequence, count = turns, 1
    while len(places) > DISTRICT * count:
        district = turns * count // len(places)
        firsts, here = np.searchsorted(district, np.arange(count)), places[sequence]
        # From where the district before it ends, so that the sweep does not jump.
        near = legs_between(instance, legs, here[(firsts - 1).clip(min=0)][district], here)
        farthest = np.lexsort((-near, district))[firsts]
        far = legs_between(instance, legs, here[farthest][district], here)
        offsets = near.clip(max=FOREVER) - far.clip(max=FOREVER)
        sequence, count = sequence[np.lexsort((offsets, district))], 2 * count
    return sequence
