"""A problem in the solver's terms: indices and numbers, with no names or units."""

from collections.abc import Callable
from dataclasses import replace
from math import inf, isinf

from app import solver
from app.planning.clock import Clock
from app.planning.costs import with_prices
from app.planning.dimensions import Dimensions
from app.planning.doubts import find_doubts
from app.planning.early_start import EarlyStart
from app.planning.legs import leg, stop_at
from app.schema.faults import quote
from app.schema.ids import IdIndex
from app.schema.problem import Break, Order, Problem, Stop, Vehicle
from app.solver import Legs, Model, Objective, StopRef
from app.travel.sources import measure_travel
from app.travel.tables import Places, Router

_OBJECTIVES = {
    "travel_time": Objective.TRAVEL,
    "distance": Objective.TRAVEL,
    "cost": Objective.TRAVEL,
    "duration": Objective.DURATION,
    "makespan": Objective.MAKESPAN,
}


class Translation:
    """The solver's model of a problem, and what is needed to put its answers back into words."""

    def __init__(
        self,
        problem: Problem,
        router: Router | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.problem = problem
        self.places = Places(problem)
        self.travel = measure_travel(problem, self.places, router, should_stop)
        self.clock = Clock(problem)
        self.dimensions = Dimensions(problem)
        self.order_ids = IdIndex(problem.orders)
        self.vehicle_ids = IdIndex(problem.vehicles)
        self.warnings = [*self.travel.warnings, *self.dimensions.warnings]
        self.warnings += find_doubts(problem, self.travel)
        self.locked_to = {
            self.order_ids[stop.order]: number
            for number, vehicle in enumerate(problem.vehicles)
            for stop in vehicle.locked
        }
        self._skilled = _skilled_vehicles(problem)

        model = Model(
            matrices=self.travel.matrices,
            vehicles=[self._vehicle(vehicle) for vehicle in problem.vehicles],
            orders=[self._order(number, order) for number, order in enumerate(problem.orders)],
            dimensions=self.dimensions.count,
            objective=_OBJECTIVES[problem.objective],
            may_drop=problem.on_infeasible == "drop",
            metric=self.travel.metric,
        )
        self.model = self._unlock_unreachable(self._start_shifts(model))

    def break_sequence(self, vehicle: Vehicle) -> list[Break]:
        """The sequence as listed if the windows allow it, else by deadline."""

        def windows(rest: Break) -> tuple[solver.Window, ...]:
            return self.clock.read_windows(rest.time_windows) or ((-inf, inf),)

        free_at = -inf
        for rest in vehicle.breaks:
            opens = next((opens for opens, closes in windows(rest) if free_at <= closes), None)
            if opens is None:
                return sorted(vehicle.breaks, key=lambda rest: windows(rest)[-1][1])
            free_at = max(free_at, opens) + rest.duration
        return vehicle.breaks

    def _order(self, number: int, order: Order) -> solver.Order:
        vehicles = self._skilled[frozenset(order.skills)]
        bound_to = self.locked_to.get(number, self.vehicle_ids.find(order.vehicle))
        if bound_to is not None:
            vehicles = frozenset([bound_to] if vehicles is None or bound_to in vehicles else [])
        return solver.Order(
            pickup=self._stop(order.pickup) if order.pickup else None,
            delivery=self._stop(order.delivery) if order.delivery else None,
            amount=self.dimensions.read_amount(order.amount),
            priority=order.priority,
            max_ride_time=_limit(order.max_ride_time),
            vehicles=vehicles,
            penalty=_limit(order.penalty),
            required=order.aboard or number in self.locked_to,
        )

    def _stop(self, stop: Stop) -> solver.Stop:
        windows = self.clock.read_windows(stop.time_windows)
        return solver.Stop(self.places.row(stop.location), windows, stop.service, stop.setup)

    def _vehicle(self, vehicle: Vehicle) -> solver.Vehicle:
        profile = self.travel.profiles[vehicle.profile]
        time = Legs(profile.time.matrix, profile.time.factor / vehicle.speed_factor)
        distance = profile.distance or profile.time
        unpriced = solver.Vehicle(
            start=self.places.row(vehicle.start) if vehicle.start else None,
            end=self.places.row(vehicle.end) if vehicle.end else None,
            capacity=self.dimensions.read_capacity(vehicle.capacity),
            shift=self.clock.read_window(vehicle.shift),
            fixed_departure=vehicle.fixed_departure,
            time=time,
            distance=distance,
            breaks=tuple(
                solver.Break(rest.duration, self.clock.read_windows(rest.time_windows))
                for rest in self.break_sequence(vehicle)
            ),
            max_duration=_limit(vehicle.max_duration),
            max_travel_time=_limit(vehicle.max_travel_time),
            max_distance=_limit(vehicle.max_distance),
            max_stops=vehicle.max_stops,
            locked=tuple(StopRef(self.order_ids[stop.order], stop.type) for stop in vehicle.locked),
        )
        return with_prices(unpriced, self.problem, vehicle, self.clock)

    def _start_shifts(self, model: Model) -> Model:
        """Gives a beginning to each shift that has none."""
        vehicles = list(model.vehicles)
        open_ended = [number for number, vehicle in enumerate(vehicles) if isinf(vehicle.shift[0])]
        early = EarlyStart(model) if open_ended and self.clock.has_timestamps else None
        for number in open_ended:
            vehicle = vehicles[number]
            start = early.of(vehicle) if early else min(self.clock.read(0.0), vehicle.shift[1])
            vehicles[number] = replace(vehicle, shift=(start, vehicle.shift[1]))
        return replace(model, vehicles=vehicles)

    def _unlock_unreachable(self, model: Model) -> Model:
        """A lock cannot hold where no road leads."""
        vehicles = list(model.vehicles)
        for number, vehicle in enumerate(vehicles):
            while (order := _first_unreachable(model, vehicle)) is not None:
                locked = tuple(ref for ref in vehicle.locked if ref.order != order)
                vehicle = vehicles[number] = replace(vehicle, locked=locked)
                self.warnings.append(
                    f"Order {quote(self.problem.orders[order].id)} is locked where no road "
                    "leads, so its place in the tour is not kept."
                )
        return replace(model, vehicles=vehicles)


def _skilled_vehicles(problem: Problem) -> dict[frozenset[str], frozenset[int] | None]:
    """For each set of skills that an order needs, the vehicles that have it. None means all."""
    fleet = [frozenset(vehicle.skills) for vehicle in problem.vehicles]

    def find(needed: frozenset[str]) -> frozenset[int] | None:
        skilled = frozenset(number for number, skills in enumerate(fleet) if needed <= skills)
        return None if len(skilled) == len(fleet) else skilled

    return {needed: find(needed) for needed in {frozenset(o.skills) for o in problem.orders}}


def _limit(value: float | None) -> float:
    return inf if value is None else value


def _first_unreachable(model: Model, vehicle: solver.Vehicle) -> int | None:
    place = vehicle.start
    for ref in vehicle.locked:
        previous, place = place, stop_at(model, ref).place
        if isinf(leg(model, vehicle.time, previous, place)):
            return ref.order
    return None
