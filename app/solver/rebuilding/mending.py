"""Makes a whole plan of a partial or broken one."""

from app.solver.assessment import assess
from app.solver.compiling import kernel, subroutine
from app.solver.editing import close_up
from app.solver.instance import FOREVER, NONE, Instance
from app.solver.plan import is_clean
from app.solver.rebuilding.queueing import sort_queue
from app.solver.rebuilding.recreate import place_next
from app.solver.rebuilding.workshop import Workshop, enqueue, take_out


@kernel
def queue_all(instance: Instance, shop: Workshop) -> int:
    """Queue every order that is out, and count them."""
    shop.state[0].waiting = 0
    for order in range(len(shop.plan.tour_of)):
        if shop.plan.tour_of[order] == NONE:
            enqueue(shop, order)
    sort_queue(instance, shop, True)
    return int(shop.state[0].waiting)


@kernel
def place_queued(instance: Instance, shop: Workshop, steps: int) -> int:
    """Give the next few orders their cheapest placements, and count them."""
    shop.fitter.terms[0].blink = 0.0
    steps = min(steps, shop.state[0].waiting)
    for _ in range(steps):
        place_next(instance, shop, FOREVER, True)
    return steps


@kernel
def shed_faults(instance: Instance, shop: Workshop, gaps_only: bool) -> None:
    """Take orders out until the tours break no rule, as far as locked stops allow."""
    shop.state[0].waiting = 0
    for vehicle in range(len(shop.plan.tours)):
        while shed_one(instance, shop, vehicle, gaps_only):
            pass


@subroutine
def shed_one(instance: Instance, shop: Workshop, vehicle: int, gaps_only: bool) -> bool:
    """Take out the order nearest to the tour's first fault, if there is one to blame."""
    plan, van = shop.plan, instance.vehicles[vehicle]
    tour, sheet = plan.tours[vehicle], plan.desk.sheet
    if is_clean(tour):
        return False
    for stop in range(tour.size):
        sheet.stops[stop] = plan.visits[vehicle, stop + 1].node
    assess(instance, plan.desk, vehicle, tour.size, False)
    culprit = NONE
    for row in sheet.rows[: tour.size + van.break_count + 2]:
        node = instance.nodes[row.node]
        if node.order != NONE and not node.is_locked:
            culprit = node.order
        breaks_rule = row.lateness + row.overload + row.ride_excess > 0 and not gaps_only
        if culprit != NONE and (row.no_road or breaks_rule):
            take_out(shop, culprit)
            close_up(instance, plan, vehicle)
            return True
    return False
