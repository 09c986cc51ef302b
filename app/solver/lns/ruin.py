"""Chooses how a step of annealing begins."""

from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.random import uniform
from app.solver.lns.cluster_removal import remove_clusters
from app.solver.lns.fleet_moves import change_fleet
from app.solver.lns.related_orders import take_out_related
from app.solver.lns.reloading import drop_needless_reloads
from app.solver.lns.segment_moves import move_segment
from app.solver.lns.state import LnsState
from app.solver.lns.string_removal import remove_strings
from app.solver.lns.tail_exchange import exchange_tails
from app.solver.model.instance import Instance

STRINGS, SEGMENT, CLUSTERS, FLEET = range(4)

SEGMENT_SHARE, SEGMENT_SHARE_WITHOUT_DEADLINES = 0.1, 0.5  # of the small moves
TAILS_FIRST = 0.3  # the share of string removals that an exchange of tails may stand in for
FLEET_SHARE, FLEET_SHARE_IF_MIXED = 0.3, 0.8  # of the large ones


@inlined
def choose_move(instance: Instance, state: LnsState) -> int:
    """Large moves take many orders out, so they are made only while there is credit."""
    control, draw = state.control[0], uniform(state.random)
    control.credit += control.credit_a_step
    if control.credit > 0:
        control.credit = 0.0
        share = FLEET_SHARE_IF_MIXED if instance.type_count > 1 else FLEET_SHARE
        return FLEET if draw < share else CLUSTERS
    share = SEGMENT_SHARE if instance.has_deadlines else SEGMENT_SHARE_WITHOUT_DEADLINES
    return SEGMENT if draw < share else STRINGS


@subroutine
def ruin(instance: Instance, state: LnsState, move: int, centre: int, leeway: float) -> bool:
    """Whether the move could be made. The orders that it takes out go to the bank."""
    control, is_made = state.control[0], True
    if move == STRINGS:
        is_exchanging = instance.has_deadlines and uniform(state.random) < TAILS_FIRST
        if not (is_exchanging and exchange_tails(instance, state, centre, leeway)):
            remove_strings(instance, state, centre)
    elif move == SEGMENT:
        is_made = move_segment(instance, state, centre)
    elif move == CLUSTERS:
        remove_clusters(instance, state, centre)
    else:
        is_made = change_fleet(instance, state, centre, leeway)
    if move in (CLUSTERS, FLEET):
        control.credit -= 1 + control.waiting
    return is_made


@inlined
def widen_ruin(instance: Instance, state: LnsState) -> None:
    """Follows every ruin."""
    if instance.has_relations:
        take_out_related(instance, state)
    if instance.has_reloads:
        drop_needless_reloads(instance, state)
