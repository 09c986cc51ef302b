"""Everything that a Tourwright solution says, checked against its request."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from math import isclose

from benchmarks.checker.costs import tour_costs
from benchmarks.checker.rules import (
    Id,
    Order,
    Rules,
    StopName,
    next_opening,
    read_amount,
    without_nulls,
)
from benchmarks.checker.scoring import (
    Plan,
    TourScore,
    combine,
    plan_costs,
    score_stops,
    score_tour,
    structural_faults,
)
from benchmarks.checker.timetable import best_timetable
from benchmarks.checker.tour import BREAK, NoRoadError, Tour
from benchmarks.checker.travel import Json, place_of

Faults = Iterator[str]

# A break that conflicts with another rule may be blamed on either.
_KINDS_BY_REASON = {
    "capacity": {"capacity"},
    "time_window": {"time_window", "shift", "break"},
    "ride_time": {"ride_time", "break"},
    "limit": {"limit", "shift", "break"},
    "unreachable": {"unreachable"},
}


def plan_of(solution: Json) -> Plan:
    return {
        tour["vehicle"]: [stop for stop in _stops_of(tour) if stop != BREAK]
        for tour in solution["tours"]
    }


def find_faults(rules: Rules, solution: Json) -> list[str]:
    """Empty if a search's solution is true to the request. It need not be a good one."""
    solution = without_nulls(solution)
    plan = plan_of(solution)
    faults = [*_roster_faults(rules, solution)] or [*structural_faults(rules, plan)]
    if faults:
        return faults
    scores: dict[Id, TourScore] = {}
    parts: dict[str, float] = defaultdict(float)
    for given in solution["tours"]:
        vehicle = rules.vehicles[given["vehicle"]]
        try:
            tour = Tour(rules, vehicle, _stops_of(given))
        except NoRoadError as error:
            return [f"vehicle {vehicle.id}: {error}"]
        stops = _with_both_ends(tour, given["stops"])
        starts = [rules.time(stop[_start_key(stop)]) for stop in stops]
        scores[vehicle.id] = score = score_tour(rules, tour, starts)
        costs = tour_costs(tour, rules.objective, starts) | {"fixed": vehicle.fixed_cost}
        for part, cost in costs.items():
            parts[part] += cost
        faults += [
            f"vehicle {vehicle.id}: {fault}"
            for fault in (
                *_differs("the tour's cost", given["cost"], sum(costs.values())),
                *_clock_faults(rules, tour, stops),
                *_stop_faults(tour, stops, starts),
                *_total_faults(tour, given, starts),
                *_timetable_faults(rules, tour, starts, score),
            )
        ]
    served = {order for stops_of_one in plan.values() for _, order in stops_of_one}
    if not (rules.objective == "makespan" and rules.has_loose_shift):
        faults += _differs("cost", solution["cost"], combine(rules, scores, served).cost)
        faults += _part_faults(solution["costs"], parts | plan_costs(rules, scores, served))
    if solution.get("search"):
        faults += _optional_faults(rules, plan, scores)
    faults += _count_faults(solution, [stop for t in solution["tours"] for stop in t["stops"]])
    faults += _claim_faults(rules, solution, plan)
    for entry in solution["unassigned"]:
        faults += _reason_faults(rules, rules.orders[entry["order"]], entry["reason"], plan)
    return faults


def _stops_of(tour: Json) -> list[StopName]:
    return [(s["type"], s.get("order")) for s in tour["stops"] if s["type"] not in ("start", "end")]


def _start_key(stop: Json) -> str:
    return {"start": "departure", "end": "arrival"}.get(stop["type"], "start")


def _with_both_ends(tour: Tour, stops: list[Json]) -> list[Json]:
    """One entry for each step, though a solution shows no start or end that has no place."""
    if tour.vehicle.start is None and stops[0]["type"] != "start":
        stops = [{"type": "start", "departure": stops[0]["arrival"]}, *stops]
    if tour.vehicle.end is None:
        stops = [*stops, {"type": "end", "arrival": stops[-1]["departure"]}]
    return stops


def _differs(name: str, given: float, expected: float) -> Faults:
    if not isclose(given, expected, rel_tol=1e-9, abs_tol=1e-4):
        yield f"{name} is {given}, not {expected}"


def _part_faults(given: dict[str, float], expected: dict[str, float]) -> Faults:
    for part in given.keys() | expected.keys():
        yield from _differs(f"the cost of {part}", given.get(part, 0), expected.get(part, 0))


def _optional_faults(rules: Rules, plan: Plan, scores: dict[Id, TourScore]) -> Faults:
    """No tour would be valid but for one of its optional orders."""
    for vehicle, stops in plan.items():
        optional = {order for _, order in stops if rules.orders[order].penalty is not None}
        for order in optional if scores[vehicle].violations else ():
            others = [stop for stop in stops if stop[1] != order]
            with suppress(NoRoadError):
                if not others or not score_stops(rules, rules.vehicles[vehicle], others).violations:
                    yield f"the optional order {order} causes a violation"


def _roster_faults(rules: Rules, solution: Json) -> Faults:
    """Every order is listed once, and every tour is a whole tour of a vehicle."""
    listed = Counter(entry["order"] for entry in solution["unassigned"])
    idle = dict(rules.vehicles)
    for tour in solution["tours"]:
        orders = {order for _, order in _stops_of(tour)} - {None}
        listed.update(orders)
        vehicle = idle.pop(tour["vehicle"], None)
        if vehicle is None or not orders:
            yield f"vehicle {tour['vehicle']} is unknown, has two tours or serves nothing"
            continue
        if _stops_of(tour).count(BREAK) != len(vehicle.breaks):
            yield f"vehicle {vehicle.id} does not take each of its breaks once"
        for kind, position, place in (("start", 0, vehicle.start), ("end", -1, vehicle.end)):
            stop = tour["stops"][position]
            is_shown = stop["type"] == kind and "location" in stop
            if (place_of(stop["location"]) if is_shown else None) != place:
                yield f"vehicle {vehicle.id} has the wrong {kind}"
    for order in {*listed, *rules.orders}:
        if listed[order] != (order in rules.orders):
            yield f"order {order} is listed {listed[order]} times"


def _clock_faults(rules: Rules, tour: Tour, stops: list[Json]) -> Faults:
    """The times follow from each other, and no work starts outside a window unless it is late."""
    left = rules.time(stops[0]["departure"])
    opens, closes = tour.steps[0].windows[0]
    yield from _differs("the departure", left, min(max(left, opens), closes))
    driven = 0.0
    for index, (step, stop) in enumerate(zip(tour.steps[1:], stops[1:], strict=True), 1):
        arrival = rules.time(stop["arrival"])
        yield from _differs(f"arrival {index}", arrival, max(arrival, left))
        driven += arrival - left
        if step.type != "break":
            yield from _differs(f"the drive to stop {index}", driven, step.leg.time)
            driven = 0
        if step.type == "end":
            break
        start, left = rules.time(stop["start"]), rules.time(stop["departure"])
        yield from _differs(f"waiting {index}", stop["waiting"], max(0, start - arrival))
        yield from _differs(f"departure {index}", left, start + step.work)
        allowed = next_opening(step.windows, max(start, arrival))
        yield from _differs(f"start {index}", start, arrival if allowed is None else allowed)


def _stop_faults(tour: Tour, stops: list[Json], starts: list[float]) -> Faults:
    """Places, loads and violations."""
    violations = tour.violations(starts)
    for hidden, shown in ((0, 1), (-1, -2)):
        if "violations" not in stops[hidden]:
            for kind, excess in violations[hidden].items():
                violations[shown][kind] = violations[shown].get(kind, 0) + excess
    rows = zip(tour.steps, stops, tour.loads(), violations, strict=True)
    for index, (step, stop, load, broken) in enumerate(rows):
        if "violations" not in stop:
            continue
        if step.order and place_of(stop["location"]) != step.order.stops[step.type].place:
            yield f"stop {index} is at the wrong location"
        given = {violation["kind"]: violation["excess"] for violation in stop["violations"]}
        if given.keys() != broken.keys() or len(given) != len(stop["violations"]):
            yield f"stop {index} breaks {broken}, not {stop['violations']}"
        for kind in given.keys() & broken.keys():
            yield from _differs(f"{kind} excess {index}", given[kind], broken[kind])
        shown_load = read_amount(stop["load"])
        for name in {*shown_load, *load}:
            yield from _differs(f"load {index}", shown_load.get(name, 0), load.get(name, 0))


def _total_faults(tour: Tour, given: Json, starts: list[float]) -> Faults:
    if "distance" in given:
        yield from _differs("distance", given["distance"], tour.distance)
    yield from _differs("travel_time", given["travel_time"], tour.travel_time)
    yield from _differs("duration", given["duration"], starts[-1] - starts[0])
    waiting = sum(stop.get("waiting", 0) for stop in given["stops"])
    yield from _differs("waiting", given["waiting"], waiting)
    yield from _count_faults(given, given["stops"])


def _count_faults(owner: Json, stops: list[Json]) -> Faults:
    counts = Counter(violation["kind"] for stop in stops for violation in stop["violations"])
    counts["total"] = counts.total()
    if Counter(owner["violations"]) != counts:
        yield f"the violation counts are {owner['violations']}, not {dict(counts)}"


def _timetable_faults(rules: Rules, tour: Tour, starts: list[float], score: TourScore) -> Faults:
    """No better timetable exists for the same stops."""
    best = best_timetable(tour, rules.objective)
    if score.kinds - {"capacity"}:
        stops = [(step.type, step.order.id) for step in tour.steps if step.order]
        if not score_stops(rules, tour.vehicle, stops).kinds - {"capacity"}:
            yield f"it breaks {sorted(score.kinds)}, but these stops have a valid timetable"
    elif not rules.has_loose_shift:
        yield from _differs("the finish", starts[-1], best[-1])
        yield from _differs("the latest departure", starts[0], best[0])


def _claim_faults(rules: Rules, solution: Json, plan: Plan) -> Faults:
    feasible = solution["violations"]["total"] == 0
    if solution["feasible"] != feasible:
        yield f"feasible is {solution['feasible']}"
    if solution["objective"] != rules.objective:
        yield f"the objective is {solution['objective']}"
    if solution["proven_optimal"] and not feasible:
        yield "a plan with violations is called optimal"
    for tour in solution["tours"] if rules.may_drop else ():
        orders = [rules.orders[order] for _, order in plan[tour["vehicle"]]]
        if tour["violations"]["total"] and not any(order.required for order in orders):
            yield f"vehicle {tour['vehicle']} breaks a rule under `drop`"


def _reason_faults(rules: Rules, order: Order, reason: str, plan: Plan) -> Faults:
    alone: dict[Id, frozenset[str]] = {}  # what each eligible vehicle breaks with only this order
    for vehicle in rules.vehicles.values():
        if vehicle.may_serve(order):
            try:
                stops = [(kind, order.id) for kind in order.stops]
                alone[vehicle.id] = score_stops(rules, vehicle, stops).kinds
            except NoRoadError:
                alone[vehicle.id] = frozenset({"unreachable"})
    is_optional = order.penalty is not None
    able = {
        vehicle
        for vehicle, kinds in alone.items()
        if not (kinds if rules.may_drop or is_optional else kinds & {"unreachable"})
    }
    if reason == "skills":
        true = not alone
    elif reason in ("no_room", "too_costly"):
        true = bool(able) and is_optional == (reason == "too_costly")
    else:
        true = not able and any(kinds & _KINDS_BY_REASON[reason] for kinds in alone.values())
    if not true:
        yield f"order {order.id} is left out for {reason}, but alone it breaks {alone}"
    if able and order.required:
        yield f"order {order.id} is aboard or locked, and left out"
    if not is_optional and (idle := able - plan.keys()):
        yield f"order {order.id} is left out, but fits the idle vehicles {sorted(idle, key=str)}"
