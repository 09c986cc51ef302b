"""Every rule and cost, and for each question to them one function that asks all that apply."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any, TypeVar, cast

import numpy as np

from app.solver.jit.arrays import Record, Records, record
from app.solver.jit.compiling import inlined, out_of_line
from app.solver.model.instance import Instance
from app.solver.model.layout import lay_out
from app.solver.model.problem import Model
from app.solver.model.timetable import Timetable
from app.solver.model.tour import (
    KEPT,
    NOTE_FIELDS,
    SUMMARY_FIELDS,
    UNKNOWN,
    VISIT_FIELDS,
    Change,
    Insertion,
    Scope,
    Segment,
    Tour,
)
from app.solver.rules.availability import AVAILABILITY
from app.solver.rules.balance import BALANCE
from app.solver.rules.breaks import BREAKS
from app.solver.rules.capacity import CAPACITY
from app.solver.rules.change_cost import CHANGE_COST
from app.solver.rules.deliveries_first import DELIVERIES_FIRST
from app.solver.rules.different_vehicles import DIFFERENT_VEHICLES
from app.solver.rules.duration_cost import DURATION_COST
from app.solver.rules.eligibility import ELIGIBILITY
from app.solver.rules.fixed_cost import FIXED_COST
from app.solver.rules.lateness import LATENESS
from app.solver.rules.lifo import LIFO
from app.solver.rules.locked_stops import LOCKED_STOPS
from app.solver.rules.makespan import MAKESPAN
from app.solver.rules.margin import MARGIN
from app.solver.rules.max_distance import MAX_DISTANCE
from app.solver.rules.max_duration import MAX_DURATION
from app.solver.rules.max_stops import MAX_STOPS
from app.solver.rules.max_travel_time import MAX_TRAVEL_TIME
from app.solver.rules.overtime import OVERTIME
from app.solver.rules.penalty import PENALTY
from app.solver.rules.punctuality import PUNCTUALITY
from app.solver.rules.rests import RESTS
from app.solver.rules.ride_time import RIDE_TIME
from app.solver.rules.roads import ROADS
from app.solver.rules.rule import Rule
from app.solver.rules.sequence import SEQUENCE
from app.solver.rules.setup import SETUP
from app.solver.rules.stop_cost import STOP_COST
from app.solver.rules.time_windows import TIME_WINDOWS
from app.solver.rules.traffic import TRAFFIC
from app.solver.rules.travel_cost import TRAVEL_COST, TRAVEL_GUIDE
from app.solver.rules.travel_time_cost import TRAVEL_TIME_COST
from app.solver.rules.trips import TRIPS

# They are asked in this sequence: cheap tests first, and each after those whose fields it reads.
RULES = (
    ELIGIBILITY,
    LOCKED_STOPS,
    TRIPS,
    MAX_STOPS,
    CAPACITY,
    LIFO,
    DELIVERIES_FIRST,
    DIFFERENT_VEHICLES,
    SEQUENCE,
    ROADS,
    MAX_TRAVEL_TIME,
    MAX_DISTANCE,
    AVAILABILITY,
    TIME_WINDOWS,
    RIDE_TIME,
    BREAKS,
    TRAFFIC,
    RESTS,
    PUNCTUALITY,
    MAX_DURATION,
    SETUP,
    FIXED_COST,
    TRAVEL_COST,
    TRAVEL_GUIDE,
    TRAVEL_TIME_COST,
    STOP_COST,
    DURATION_COST,
    OVERTIME,
    LATENESS,
    CHANGE_COST,
    MAKESPAN,
    BALANCE,
    MARGIN,
    PENALTY,
)

VISIT = record(**VISIT_FIELDS, **{k: v for rule in RULES for k, v in rule.visit_fields.items()})
NOTE = record(
    **NOTE_FIELDS, **{k: v for rule in RULES for k, v in (rule.note_fields or {}).items()}
)
SUMMARY = record(
    **SUMMARY_FIELDS, **{k: v for rule in RULES for k, v in rule.summary_fields.items()}
)


def _bits(*chosen: bool) -> int:
    return sum(is_chosen << bit for bit, is_chosen in enumerate(chosen))


_DURATION_PRICERS = _bits(*(rule.prices_duration for rule in RULES))
_CLOCK_READERS = _bits(*(rule.reads_clock for rule in RULES))
_CLOCK = _bits(*(rule is TIME_WINDOWS for rule in RULES))
_WHOLE_TOUR_READERS = _bits(*(rule.reads_whole_tour for rule in RULES))
_NEED_TIMETABLE = _bits(*(bool(rule.excess and not rule.summarise) for rule in RULES))
NOTE_TAKERS = _bits(*(rule.note_fields is not None for rule in RULES))
SURCHARGERS = _bits(*(bool(rule.surcharge) for rule in RULES))
CONFIRMERS = _bits(*(bool(rule.confirms) for rule in RULES))


def build_instance(model: Model, *, is_searched: bool = True) -> Instance:
    """The model as arrays, with each vehicle marked with the rules that apply to it.

    Filling a matrix from `Lines` pays only if it `is_searched`.
    """
    instance = lay_out(model, is_searched)
    bits, fits_labels = instance.vehicles["rules"], True
    for bit, rule in enumerate(RULES):
        if np.any(applies := rule.applies(instance)):
            bits |= np.where(applies, 1 << bit, 0)
            follows = rule.is_in_labels
            fits_labels &= follows(instance) if callable(follows) else follows
            if rule.prepare:
                rule.prepare(instance)
    bits[bits & _CLOCK_READERS != 0] |= _CLOCK
    instance.vehicles["prices_duration"] |= bits & _DURATION_PRICERS != 0
    instance.vehicles["summarises_whole"] = instance.vehicles["has_odd_breaks"] | (
        bits & _WHOLE_TOUR_READERS != 0
    )
    return replace(instance, timed=bool((bits & _CLOCK).any()), fits_labels=bool(fits_labels))


def costs_in(rules: int) -> list[Rule]:
    """Those of a vehicle's rules that have a cost."""
    return [rule for bit, rule in enumerate(RULES) if rule.cost and rules >> bit & 1]


Hook = Callable[..., Any]
Last = TypeVar("Last", bound=Hook)


def _asking_all(question: str, link: Callable[[int, Hook, Hook], Hook]) -> Callable[[Last], Last]:
    """Puts each rule's answer before the decorated function. It compiles to a row of branches."""

    def chain(last: Last) -> Last:
        asked = [(1 << bit, rule) for bit, rule in enumerate(RULES) if getattr(rule, question)]
        neutral: Hook = inlined(last)
        others = neutral
        for is_rare, run in groupby(reversed(asked), lambda entry: entry[1].is_rare):
            head, bits = neutral if is_rare else others, 0
            for bit, rule in run:
                head, bits = inlined(link(bit, getattr(rule, question), head)), bits | bit
            others = inlined(link(bits, out_of_line(head), others)) if is_rare else head
        return cast(Last, others)

    return chain


def _each_narrows(bit: int, own: Hook, others: Hook) -> Hook:
    def narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Any:
        if tour.rules & bit:
            scope = own(instance, tour, order, scope)
            if scope.first > scope.last:
                return scope
        return others(instance, tour, order, scope)

    return narrow


@_asking_all("narrow", _each_narrows)
def narrow(instance: Instance, tour: Tour, order: int, scope: Scope) -> Scope:
    return scope


def _each_has_room(bit: int, own: Hook, others: Hook) -> Hook:
    def may_stop(instance: Instance, tour: Tour, position: int, segment: Segment) -> Any:
        if tour.rules & bit and not own(instance, tour, position, segment):
            return False
        return others(instance, tour, position, segment)

    return may_stop


@_asking_all("may_stop", _each_has_room)
def may_stop(instance: Instance, tour: Tour, position: int, segment: Segment) -> bool:
    return True


def _each_advances(bit: int, own: Hook, others: Hook) -> Hook:
    def boards_from(instance: Instance, tour: Tour, order: int, position: int, first: int) -> Any:
        if tour.rules & bit:
            first = own(instance, tour, order, position, first)
        return others(instance, tour, order, position, first)

    return boards_from


@_asking_all("boards_from", _each_advances)
def boards_from(instance: Instance, tour: Tour, order: int, position: int, first: int) -> int:
    return first


def _sum_of_surcharges(bit: int, own: Hook, others: Hook) -> Hook:
    def surcharge(instance: Instance, tour: Tour, position: int, segment: Segment) -> Any:
        charge = own(instance, tour, position, segment) if tour.rules & bit else 0.0
        return charge + others(instance, tour, position, segment)

    return surcharge


@_asking_all("surcharge", _sum_of_surcharges)
def surcharge(instance: Instance, tour: Tour, position: int, segment: Segment) -> float:
    return 0.0


def _each_permits(bit: int, own: Hook, others: Hook) -> Hook:
    def permits(instance: Instance, tour: Tour, order: int, first: int, last: int) -> Any:
        if tour.rules & bit and not own(instance, tour, order, first, last):
            return False
        return others(instance, tour, order, first, last)

    return permits


@_asking_all("permits", _each_permits)
def permits(instance: Instance, tour: Tour, order: int, first: int, last: int) -> bool:
    return True


def _each_allows(bit: int, own: Hook, others: Hook) -> Hook:
    def allows(instance: Instance, tour: Tour, insertion: Insertion) -> Any:
        if tour.rules & bit and not own(instance, tour, insertion):
            return False
        return others(instance, tour, insertion)

    return allows


@_asking_all("allows", _each_allows)
def allows(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    return True


@_asking_all("confirms", _each_allows)
def confirms(instance: Instance, tour: Tour, insertion: Insertion) -> bool:
    return True


def _worst_verdict(bit: int, own: Hook, others: Hook) -> Hook:
    def summarise(instance: Instance, tour: Tour, change: Change) -> Any:
        verdict = own(instance, tour, change) if tour.rules & bit else KEPT
        return min(verdict, others(instance, tour, change))

    return summarise


@_asking_all("summarise", _worst_verdict)
def summarise(instance: Instance, tour: Tour, change: Change) -> int:
    return UNKNOWN if tour.rules & _NEED_TIMETABLE else KEPT


def _each_notes(bit: int, own: Hook, others: Hook) -> Hook:
    def note_violations(
        instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
    ) -> None:
        if vehicle.rules & bit:
            own(instance, timetable, vehicle, rows, summary)
        others(instance, timetable, vehicle, rows, summary)

    return note_violations


@_asking_all("excess", _each_notes)
def note_violations(
    instance: Instance, timetable: Timetable, vehicle: Record, rows: Records, summary: Record
) -> None:
    pass


def _sum_of_costs(bit: int, own: Hook, others: Hook) -> Hook:
    def cost_of(instance: Instance, vehicle: Record, summary: Record) -> Any:
        cost = own(instance, vehicle, summary) if vehicle.rules & bit else 0.0
        return cost + others(instance, vehicle, summary)

    return cost_of


@_asking_all("cost", _sum_of_costs)
def cost_of(instance: Instance, vehicle: Record, summary: Record) -> float:
    return 0.0


def _sum_of_guides(bit: int, own: Hook, others: Hook) -> Hook:
    def guided_cost(instance: Instance, vehicle: Record, summary: Record, guidance: Record) -> Any:
        guide = own(instance, vehicle, summary, guidance) if vehicle.rules & bit else 0.0
        return guide + others(instance, vehicle, summary, guidance)

    return guided_cost


@_asking_all("guide", _sum_of_guides)
def _guides(instance: Instance, vehicle: Record, summary: Record, guidance: Record) -> float:
    return 0.0


@inlined
def guided_cost(instance: Instance, vehicle: Record, summary: Record, guidance: Record) -> float:
    """What the search minimises, tour by tour."""
    return float(summary.cost) + _guides(instance, vehicle, summary, guidance)
