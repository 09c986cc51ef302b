"""What follows from a problem's relations, with orders and vehicles by their positions."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property, reduce

from app.schema.faults import Path
from app.schema.ids import IdIndex
from app.schema.problem import Problem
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
        self._fleet = frozenset(range(len(problem.vehicles)))
        self._skilled: dict[frozenset[str], frozenset[int]] = {}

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

    def eligible(self, *orders: int) -> frozenset[int]:
        """The vehicles that may serve all of these, by `skills`, `vehicle` and `locked`."""
        needed = [skill for order in orders for skill in self.problem.orders[order].skills]
        vehicles = self.skilled(frozenset(needed)) if needed else self._fleet
        for order in orders:
            if order in self.bound:
                vehicles &= {self.bound[order][0]}
        return vehicles

    def skilled(self, skills: frozenset[str]) -> frozenset[int]:
        """The vehicles that have all of these. Orders that need the same share one set."""
        if skills not in self._skilled:
            holders = sorted((self.holders.get(skill, frozenset()) for skill in skills), key=len)
            self._skilled[skills] = reduce(frozenset.intersection, holders or [self._fleet])
        return self._skilled[skills]

    @cached_property
    def holders(self) -> dict[str, frozenset[int]]:
        """The vehicles that have each skill."""
        numbers = defaultdict(list)
        for number, vehicle in enumerate(self.problem.vehicles):
            for skill in vehicle.skills:
                numbers[skill].append(number)
        return {skill: frozenset(vehicles) for skill, vehicles in numbers.items()}
