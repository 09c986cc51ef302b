"""What follows from a problem's relations, with orders and vehicles by their positions."""

from collections.abc import Iterable
from functools import cached_property

from app.schema.faults import Path
from app.schema.ids import IdIndex
from app.schema.places import Location
from app.schema.problem import Problem
from app.schema.skills import SkillIndex
from app.solver import Clusters


class Ties:
    """Of a problem whose references have been checked."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.order_ids = orders = IdIndex(problem.orders)
        vehicles = IdIndex(problem.vehicles)
        self.members = [[orders[name] for _, name in each.members()] for each in problem.relations]
        self.bound: dict[int, tuple[int, Path]] = {}
        """The only vehicle that may serve an order, and what says so."""
        self.committed: dict[int, Path] = {}
        """What says that an order is aboard or locked."""
        for number, order in enumerate(problem.orders):
            if order.vehicle is not None:
                self.bound[number] = vehicles[order.vehicle], ("orders", number, "vehicle")
            if order.aboard:
                self.committed[number] = "orders", number, "aboard"
        for number, vehicle in enumerate(problem.vehicles):
            for position, stop in enumerate(vehicle.locked):
                if stop.type in ("pickup", "delivery"):
                    path = "vehicles", number, "locked", position
                    self.bound[orders[stop.order]] = number, path
                    self.committed[orders[stop.order]] = path
        self.bundles = Clusters(self.of_type("all_or_none"))
        self.skills = SkillIndex([vehicle.skills for vehicle in problem.vehicles])
        self._geocoding = problem.geocoding

    def of_type(self, *types: str) -> dict[int, list[int]]:
        """The orders of each such relation, by its position."""
        relations = enumerate(self.problem.relations)
        return {n: self.members[n] for n, relation in relations if relation.type in types}

    @cached_property
    def required(self) -> dict[int, int]:
        """Each order that is never left out, and the one aboard or locked that makes it so."""
        causes = {self.bundles.root(order): order for order in self.committed}
        partners = {each: cause for cause in causes.values() for each in self.bundles.of(cause)}
        return partners | {order: order for order in self.committed}

    @cached_property
    def conditional(self) -> set[int]:
        """Orders that even a flawless plan may leave out: alternatives, and what goes with them."""
        choices = (orders for orders in self.of_type("one_of").values() if len(orders) > 1)
        roots = {self.bundles.root(order) for orders in choices for order in orders}
        return {each for root in roots for each in self.bundles.of(root)} - self.required.keys()

    def sharing(self, among: Iterable[int]) -> Clusters:
        """Which orders share a vehicle, if all of these are served."""
        served = dict.fromkeys(among)
        members = {
            number: [order for order in self.members[number] if order in served]
            for number, relation in enumerate(self.problem.relations)
            if relation.shares_vehicle
        }
        return Clusters(members, served)

    def not_found(self, order: int) -> dict[str, Location]:
        """Its stops whose address is not found. With any, no vehicle may serve it."""
        return self._geocoding.not_found(self.problem.orders[order].id) if self._geocoding else {}

    def eligible(self, *orders: int) -> frozenset[int]:
        """The vehicles that may serve all of these, by `skills`, `vehicle` and `locked`."""
        if self._geocoding and any(map(self.not_found, orders)):
            return frozenset()
        given = self.problem.orders
        vehicles = self.skills.having([skill for order in orders for skill in given[order].skills])
        for order in orders:
            if order in self.bound:
                vehicles &= {self.bound[order][0]}
        return vehicles
