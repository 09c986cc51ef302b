"""Places where an order could go, what they cost, and a shortlist of the cheapest."""

from typing import NamedTuple

import numpy as np

from app.solver.arrays import Array, Record, Records, record
from app.solver.assessment import assess, tour_cost
from app.solver.bundles import Bundle
from app.solver.chance import new_chance
from app.solver.compiling import inlined, subroutine
from app.solver.instance import NONE, Instance
from app.solver.model import Objective
from app.solver.plan import Plan

BLINK = 0.01
SHORTLIST = 12
MOST_CARRIES = 32

# The order's first and last stop go after the visits at these positions.
PLACEMENT = record(price="f8", vehicle="i4", first="i4", last="i4")
# A way to have the order aboard on leaving a visit: see `Walk`.
CARRY = record(
    detour="f8",
    clock="f8",
    busy="f8",
    leave_by="f8",
    boarded="f8",  # `busy` on leaving the pickup
    first="i4",
)
TERMS = record(
    travel_weight="f8",  # what travel counts for, beside an objective that is about the clock
    blink="f8",  # the chance of overlooking a placement
    last_finish="f8",  # of the plan as it stands
    most_tours="i4",
)


class Fitter(Bundle):
    """Room to look for placements."""

    terms: Records  # one entry
    placements: Records  # the best so far, then the shortlist
    carries: Records
    passed_over: Array  # [vehicle]: not worth a look for the order at hand
    chance: Array


def new_fitter(instance: Instance, generator: np.random.Generator) -> Fitter:
    terms = np.zeros(1, TERMS)
    terms["travel_weight"] = 1.0
    terms["most_tours"] = len(instance.vehicles)
    placements, carries = np.zeros(1 + SHORTLIST, PLACEMENT), np.zeros(MOST_CARRIES, CARRY)
    return Fitter(
        terms, placements, carries, np.zeros(len(instance.vehicles), bool), new_chance(generator)
    )


class Change(NamedTuple):
    gaps: float
    violations: float
    excess: float
    price: float


@inlined
def clear(shortlist: Records, price: float) -> None:
    for placement in shortlist:
        placement.price, placement.vehicle = price, NONE


@inlined
def enlist(shortlist: Records, price: float, vehicle: int, first: int, last: int) -> None:
    rank = len(shortlist) - 1
    if price >= shortlist[rank].price:
        return
    while rank > 0 and price < shortlist[rank - 1].price:
        shortlist[rank] = shortlist[rank - 1]
        rank -= 1
    placement = shortlist[rank]
    placement.price, placement.vehicle, placement.first, placement.last = (
        price,
        vehicle,
        first,
        last,
    )


@inlined
def is_open_to(instance: Instance, plan: Plan, vehicle: int, order: int) -> bool:
    """Of several idle vehicles that are just alike, only the first is worth a look."""
    twin = instance.vehicles[vehicle].twin
    if plan.tours[vehicle].size == 0 and twin != NONE and plan.tours[twin].size == 0:
        return False
    return bool(instance.eligible[order, vehicle])


@subroutine
def try_out(instance: Instance, plan: Plan, terms: Record, order: int, placement: Record) -> Change:
    """What the placement would really do to its tour."""
    vehicle = placement.vehicle
    tour, stops = plan.tours[vehicle], plan.desk.sheet.stops
    first, last = instance.orders[order].first, instance.orders[order].last
    size = 0
    for position in range(tour.size + 1):
        if position > 0:
            stops[size] = plan.visits[vehicle, position].node
            size += 1
        if position == placement.first and first < last:
            stops[size] = first
            size += 1
        if position == placement.last:
            stops[size] = last
            size += 1
    figures = assess(instance, plan.desk, vehicle, size, False)

    price = tour_cost(instance, instance.vehicles[vehicle], figures) - tour.cost
    if instance.objective != Objective.TRAVEL.value:
        price += terms.travel_weight * (figures.travel_time - tour.travel_time)
    if instance.objective == Objective.MAKESPAN.value:
        price += max(figures.finish - terms.last_finish, 0.0)
    gaps, violations = figures.gaps - tour.gaps, figures.violations - tour.violations
    return Change(gaps, violations, figures.excess - tour.excess, price)
