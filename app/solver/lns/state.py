"""Everything that one thread needs to ruin and recreate a plan."""

import numpy as np

from app.solver.jit.arrays import Array, Records, record
from app.solver.jit.bundles import Bundle
from app.solver.jit.compiling import inlined, subroutine
from app.solver.jit.index_set import members
from app.solver.jit.stamped_set import StampedSet, new_stamped_set
from app.solver.lns.neighbours import Neighbours
from app.solver.model.instance import Instance
from app.solver.plan.best import BestTours, new_best_tours
from app.solver.plan.plan import Plan, has_gone_out, new_plan
from app.solver.rules.balance import largest_workload
from app.solver.rules.capacity import scalar_sizes
from app.solver.rules.makespan import makespan_of
from app.solver.rules.penalty import penalty_of
from app.solver.rules.registry import SUMMARY
from app.solver.tour.insertion import Inserter, new_inserter, price_of
from app.solver.tour.shortlist import PLACEMENT

SHORTLIST = 12
PREMIUM = 0.7  # in temperatures

REQUEST = record(urgency="f8", order="i8")
CONTROL = record(
    temperature="f8",
    cooling="f8",  # the temperature's factor at each step
    narrowing="f8",  # that of a balance's band
    credit="f8",  # how many orders the large moves may take out before they must pause
    credit_a_step="f8",
    waiting="i8",  # how many orders are in the bank
    repacking="f8",  # the share of steps
    whole_fleet="f8",  # the share of insertions that try every vehicle
    enough_tours="i8",  # for the others
    most_tours="i8",
    serves_all="?",  # a first plan takes every optional order that fits
    is_sweeping="?",  # the orders leave the bank district by district
    own_count="i8",  # see `own_stops`
    halts="?",  # another thread has ended its slice
    is_one_of_several="?",  # threads that share the plan
    fewest_removed="f8",  # stops that a step takes out on average
    string_share="f8",  # of those, that one string may have
    region="i8",  # the stop around which the steps are made for now
)


class LnsState(Bundle):
    plan: Plan
    best: BestTours
    neighbours: Neighbours
    inserter: Inserter
    random: Array  # the inserter's
    control: Records  # one entry
    bank: Records  # the orders that wait to be inserted; the last goes first
    absences: Array  # [order]: how often it has stayed out
    order_sizes: Array
    vehicle_sizes: Array
    candidates: StampedSet  # the vehicles on which the next order is tried
    choice: Records  # one placement, as is the next
    with_reload: Records
    shortlist: Records
    before: Records  # one summary
    stops: Array  # room for a sequence
    own: Array  # it begins with the stops that this thread may move


def new_state(
    instance: Instance, neighbours: Neighbours, generator: np.random.Generator
) -> LnsState:
    control, inserter = np.zeros(1, CONTROL), new_inserter(instance, generator)
    control["most_tours"] = len(instance.vehicles)
    control["region"] = neighbours.movable[:1].sum()
    control["own_count"] = len(neighbours.movable)
    order_sizes, vehicle_sizes = scalar_sizes(instance)
    return LnsState(
        plan=new_plan(instance),
        best=new_best_tours(instance),
        neighbours=neighbours,
        inserter=inserter,
        random=inserter.random,
        control=control,
        bank=np.zeros(len(instance.orders), REQUEST),
        absences=np.zeros(len(instance.orders)),
        order_sizes=order_sizes,
        vehicle_sizes=vehicle_sizes,
        candidates=new_stamped_set(len(instance.vehicles)),
        choice=np.zeros(1, PLACEMENT),
        with_reload=np.zeros(1, PLACEMENT),
        shortlist=np.zeros(SHORTLIST, PLACEMENT),
        before=np.zeros(1, SUMMARY),
        stops=np.zeros(instance.most_visits, np.int32),
        own=neighbours.movable.copy(),
    )


@inlined
def own_stops(state: LnsState) -> Array:
    return state.own[: state.control[0].own_count]


@subroutine
def aim_at_plan(instance: Instance, state: LnsState) -> None:
    """Guides the search below the plan's makespan, and its largest workload."""
    guidance, summaries = state.inserter.guidance[0], state.plan.tours.summaries
    guidance.makespan = makespan_of(instance, summaries)
    guidance.workload = largest_workload(instance, summaries)


@inlined
def worth_of(instance: Instance, state: LnsState, order: int) -> float:
    """Its penalty, and a premium that fades with the temperature. Zero unless it is optional.

    Hot tours are long, and would lose orders that pay in the end. Once a whole district is
    declined, no one order of it is worth the way there.
    """
    premium = PREMIUM * state.control[0].temperature * instance.orders[order].is_optional
    return penalty_of(instance, order) + float(premium)


@inlined
def cost_change(instance: Instance, state: LnsState) -> float:
    """Of the guided cost, since the last commit."""
    plan, change = state.plan, 0.0
    for vehicle in members(plan.touched):
        now, before = plan.tours.summaries[vehicle], plan.saved_summaries[vehicle]
        change += price_of(instance, state.inserter, instance.vehicles[vehicle], now, before)
    if instance.has_penalties:
        for order in members(plan.moved):
            change += has_gone_out(plan, order) * worth_of(instance, state, order)
    return change
