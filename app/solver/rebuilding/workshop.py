"""Everything that one thread needs to ruin and recreate a plan."""

import numpy as np

from app.solver.arrays import Array, Records, record
from app.solver.bundles import Bundle
from app.solver.compiling import inlined
from app.solver.editing import touch
from app.solver.instance import NONE, Instance
from app.solver.plan import Plan, new_plan
from app.solver.rebuilding.placements import Fitter, new_fitter

NEIGHBOURS = 96

WAITING = record(urgency="f8", order="i8")
STATE = record(
    temperature="f8",
    cooling="f8",  # the temperature's factor at each step
    waiting="i8",  # how many orders are in the queue
)


class Workshop(Bundle):
    plan: Plan
    fitter: Fitter
    state: Records  # one entry
    queue: Records  # the orders to be put back
    movable: Array  # the stops that the search may move
    neighbours: Array  # [stop, rank]: filled in when first needed
    absences: Array  # [order]: how long it has been left out
    scratch: Array


def new_workshop(instance: Instance, generator: np.random.Generator) -> Workshop:
    stops = instance.nodes[: instance.stop_count]
    is_movable = instance.orders["in_play"][stops["order"]] & ~stops["is_locked"]
    movable = np.flatnonzero(is_movable)
    return Workshop(
        plan=new_plan(instance),
        fitter=new_fitter(instance, generator),
        state=np.zeros(1, STATE),
        queue=np.zeros(len(instance.orders), WAITING),
        movable=movable,
        neighbours=np.full((len(stops), min(NEIGHBOURS, len(movable))), NONE, np.int32),
        absences=np.zeros(len(instance.orders)),
        scratch=np.zeros(instance.stop_count, np.int32),
    )


@inlined
def enqueue(shop: Workshop, order: int) -> None:
    state = shop.state[0]
    shop.queue[state.waiting].order = order
    state.waiting += 1


@inlined
def take_out(shop: Workshop, order: int) -> None:
    """Move an order from its tour, if it is in one, to the queue. The tour needs closing up."""
    vehicle = shop.plan.tour_of[order]
    if vehicle >= 0:
        touch(shop.plan, vehicle)
        shop.plan.tour_of[order] = NONE
        enqueue(shop, order)
