"""The rank of a plan that is given as bare sequences of stops."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from benchmarks.checker.costs import tour_costs
from benchmarks.checker.rules import Id, Rules, StopName, Vehicle
from benchmarks.checker.timetable import best_timetable
from benchmarks.checker.tour import BREAK, Tour

Plan = Mapping[Id, Sequence[StopName]]
"""Each vehicle's pickups and deliveries."""


class TourScore(NamedTuple):
    """Of two tours of one vehicle, the lesser is the better."""

    violations: int
    excess: float
    finish: float  # zero unless the objective is the makespan
    cost: float  # without the fixed cost
    travel_time: float
    setup_time: float
    kinds: frozenset[str]


class Score(NamedTuple):
    """Of two plans, the lesser is the better."""

    violations: int
    excess: float
    priority_left_out: float
    orders_left_out: int
    cost: float
    travel_time: float
    setup_time: float

    @property
    def complete_and_valid(self) -> bool:
        return not self.violations and not self.orders_left_out


def score_plan(rules: Rules, plan: Plan) -> Score:
    """Raises ValueError or NoRoadError for a plan that cannot be driven at all."""
    if faults := list(structural_faults(rules, plan)):
        raise ValueError("; ".join(faults))
    tours = {
        vehicle: score_stops(rules, rules.vehicles[vehicle], stops)
        for vehicle, stops in plan.items()
        if stops
    }
    return combine(rules, tours, {order for stops in plan.values() for _, order in stops})


def structural_faults(rules: Rules, plan: Plan) -> Iterator[str]:
    """Breaches of the rules that no plan may trade for anything."""
    visits = Counter(stop for stops in plan.values() for stop in stops)
    yield from (f"{stop} is visited {count} times" for stop, count in visits.items() if count > 1)
    for vehicle in rules.vehicles.values():
        stops = plan.get(vehicle.id, [])
        if list(stops[: len(vehicle.locked)]) != vehicle.locked:
            yield f"vehicle {vehicle.id} does not begin with its locked stops"
        kinds: dict[Id, list[str]] = {}
        for kind, order in stops:
            kinds.setdefault(order, []).append(kind)
        for order, visited in kinds.items():
            if visited != list(rules.orders[order].stops):
                yield f"order {order} is not served whole and in order by vehicle {vehicle.id}"
            if not vehicle.may_serve(rules.orders[order]):
                yield f"vehicle {vehicle.id} may not serve order {order}"


def score_stops(rules: Rules, vehicle: Vehicle, stops: Sequence[StopName]) -> TourScore:
    """Tries the vehicle's breaks at every position."""
    scores = []
    for positions in combinations_with_replacement(range(len(stops) + 1), len(vehicle.breaks)):
        with_breaks = list(stops)
        for position in reversed(positions):
            with_breaks.insert(position, BREAK)
        tour = Tour(rules, vehicle, with_breaks)
        scores.append(score_tour(rules, tour, best_timetable(tour, rules.objective)))
    return min(scores)


def score_tour(rules: Rules, tour: Tour, starts: Sequence[float]) -> TourScore:
    broken = [item for violations in tour.violations(starts) for item in violations.items()]
    return TourScore(
        violations=len(broken),
        excess=round(sum(excess for _, excess in broken), 7),  # so that equal sums tie
        finish=round(starts[-1], 7) if rules.objective == "makespan" else 0.0,
        cost=round(sum(tour_costs(tour, rules.objective, starts).values()), 7),
        travel_time=round(tour.travel_time, 7),
        setup_time=tour.setup_time,
        kinds=frozenset(kind for kind, _ in broken),
    )


def plan_costs(rules: Rules, tours: Mapping[Id, TourScore], served: set[Id]) -> dict[str, float]:
    """The parts that no one tour pays."""
    out = [order for order in rules.orders.values() if order.id not in served]
    costs = {"penalties": sum(order.penalty or 0.0 for order in out)}
    if rules.objective == "makespan" and tours:
        earliest = min(vehicle.shift[0] for vehicle in rules.vehicles.values())
        costs["makespan"] = max(tour.finish for tour in tours.values()) - earliest
    return costs


def combine(rules: Rules, tours: Mapping[Id, TourScore], served: set[Id]) -> Score:
    costs = [tour.cost + rules.vehicles[vehicle].fixed_cost for vehicle, tour in tours.items()]
    costs += plan_costs(rules, tours, served).values()
    left_out = [o for o in rules.orders.values() if o.id not in served and o.penalty is None]
    return Score(
        violations=sum(tour.violations for tour in tours.values()),
        excess=round(sum(tour.excess for tour in tours.values()), 6),
        priority_left_out=sum(order.priority for order in left_out),
        orders_left_out=len(left_out),
        cost=sum(costs),
        travel_time=sum(tour.travel_time for tour in tours.values()),
        setup_time=sum(tour.setup_time for tour in tours.values()),
    )
