"""Takes orders out of a tour until it breaks no rule, as far as its locked stops allow."""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.lns.request_bank import take_out
from app.solver.lns.state import LnsState
from app.solver.model.instance import NONE, Instance
from app.solver.model.tour import UNKNOWN, Tour, is_feasible
from app.solver.plan.editing import close_up
from app.solver.plan.plan import tour_of
from app.solver.tour.summaries import work_out


@subroutine
def shed_one(instance: Instance, state: LnsState, vehicle: int, gaps_only: bool) -> bool:
    """Takes out the order nearest to the tour's first fault, if there is one to blame."""
    tour = tour_of(instance, state.plan, vehicle)
    summary = tour.summary
    if is_feasible(summary) or (gaps_only and summary.gaps == 0):
        return False
    if summary.verdict < UNKNOWN and tour.vehicle.locked_count == 0 and not gaps_only:
        position = min(max(summary.verdict, 1), summary.size)
        culprit = instance.nodes[tour.visits[position].node].order
    else:
        culprit = _culprit_in_timetable(instance, tour, gaps_only)
    if culprit != NONE:
        take_out(state, culprit)
        close_up(instance, state.plan, vehicle, gaps_only)
    return bool(culprit != NONE)


@inlined
def _culprit_in_timetable(instance: Instance, tour: Tour, gaps_only: bool) -> int:
    work_out(instance, tour)
    timetable, culprit, leaves_overloaded = tour.store.timetable, NONE, False
    for index in range(tour.summary.size + tour.vehicle.break_count + 2):
        row, breaks_rule = timetable.rows[index], False
        for excess in timetable.excess[index]:
            breaks_rule |= excess > 0 and not gaps_only
        node = instance.nodes[row.node]
        leaves_overloaded |= index == 0 and breaks_rule
        if node.order != NONE and not node.is_locked:
            culprit = node.order
            breaks_rule |= leaves_overloaded and node.pickup == NONE and not node.is_pickup
        if culprit != NONE and (row.no_road or breaks_rule):
            return culprit
    return NONE
