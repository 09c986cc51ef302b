"""What is left of each relation, once some of its orders are begun or finished."""

from collections import defaultdict
from functools import cache

from app.planning.live.commitments import Commitments
from app.planning.live.day import Day
from app.planning.live.state import State
from app.schema.faults import quote
from app.schema.relations import Relation
from app.solver import StopRef

_NONE = frozenset[int]()


class Narrowing:
    """Takes vehicles from the orders in `commitments`. The past is never a reason to refuse."""

    def __init__(self, day: Day, states: list[State], commitments: Commitments) -> None:
        self._day, self._states, self._commitments = day, states, commitments
        self._fixed = commitments.aboard | commitments.locked_on
        self._served_by = self._fixed | {
            order: commitments.number_of[progress]
            for order, progress in (day.cargo.holder | day.cargo.finished).items()
            if isinstance(order, int) and order not in commitments.stranded
        }
        self.required: set[int] = set()
        """The partners of orders that are begun."""
        self.spare: set[int] = set()
        """The alternatives to orders that are begun."""
        self.follow_on: list[tuple[int, list[StopRef]]] = []
        """A vehicle, and the rest of a direct sequence that it has begun."""
        self.relations = [
            self._narrow(number, relation, members)
            for number, (relation, members) in enumerate(
                zip(day.problem.relations, commitments.ties.members, strict=True)
            )
        ]
        """One for each of the problem's, so that they keep their numbers."""

    def _narrow(self, number: int, relation: Relation, members: list[int]) -> Relation:
        if relation.type == "sequence":
            return self._sequence(number, relation, members)
        if relation.type == "different_vehicles":
            return self._apart(number, relation, members)
        left = [order for order in members if order in self._commitments.vehicles]
        stranded = self._commitments.stranded
        begun = next((n for n in members if n in self._served_by or n in stranded), None)
        if relation.type == "same_vehicle":
            left = self._together(number, members, left)
        elif begun is not None:
            free = [n for n in left if n not in self._served_by and n not in stranded]
            if relation.type == "all_or_none":
                self.required.update(free)
            else:
                detail = f"Its alternative, {self._name(begun)}, is served (/relations/{number})."
                for order in free:
                    self._commitments.vehicles[order] = _NONE
                    self._commitments.bars[order] = "alternative", detail
                self.spare.update(free)
            left = []
        return relation.model_copy(update={"orders": [self._day.orders.id(n) for n in left]})

    def _together(self, number: int, members: list[int], left: list[int]) -> list[int]:
        """Those of `left` that can share a vehicle. One that has broken down binds nothing."""
        served = (n for n in members if n in self._served_by)
        working = (n for n in served if not self._states[self._served_by[n]].progress.is_out)
        if (partner := max(working, key=self._fixed.__contains__, default=None)) is None:
            return left
        vehicle = self._served_by[partner]
        detail = (
            f"It must go with {self._name(partner)} (/relations/{number}), on vehicle "
            f"{quote(self._states[vehicle].vehicle.id)}, which cannot take it."
        )
        for order in left:
            if order not in self._fixed:
                self._commitments.narrow(order, frozenset([vehicle]), "relation", detail)
        return [order for order in left if vehicle in self._commitments.vehicles[order]]

    def _apart(self, number: int, relation: Relation, members: list[int]) -> Relation:
        groups = dict(zip(members, relation.group_numbers(), strict=True))
        carried = defaultdict(set)
        for order, group in groups.items():
            if order in self._served_by:
                carried[self._served_by[order]].add(group)
        detail = f"It may not share a vehicle with another group of /relations/{number}."
        left: list[list[str | int]] = [[] for _ in relation.groups or ()]
        under_way = {group for present in carried.values() for group in present}

        @cache
        def free_for(group: int | None) -> frozenset[int]:
            taken = {vehicle for vehicle, present in carried.items() if present != {group}}
            return self._commitments.available - taken

        for order, group in groups.items():
            if order in self._commitments.vehicles and order not in self._fixed:
                free = free_for(group if group in under_way else None)
                self._commitments.narrow(order, free, "relation", detail)
                left[group].append(self._day.orders.id(order))
        return relation.model_copy(update={"groups": left})

    def _sequence(self, number: int, relation: Relation, members: list[int]) -> Relation:
        given = list(zip(members, relation.stops or (), strict=True))
        refs = [StopRef(order, stop.type) for order, stop in given]
        done = [ref for ref in refs if self._is_done(ref)]
        is_open = self._commitments.vehicles.__contains__
        left = set(self._together(number, members, list(filter(is_open, members))))
        remaining = [ref for ref in refs if not self._is_done(ref) and ref.order in left]
        if done:
            missed = set(refs[: refs.index(done[-1])]).intersection(remaining)
            vehicle = self._served_by.get(done[-1].order)
            if relation.direct and vehicle is not None:
                state = self._states[vehicle]
                if self._has_just_done(state, done[-1]):
                    self.follow_on.append((vehicle, [r for r in remaining if r not in missed]))
                elif not state.progress.is_out:
                    missed = set(remaining)
            detail = f"Its place in the sequence of /relations/{number} has passed."
            for ref in missed:
                if ref.order not in self._fixed and ref.order not in self._commitments.stranded:
                    self._commitments.narrow(ref.order, _NONE, "relation", detail)
            remaining = [ref for ref in remaining if ref not in missed]
        kept = set(remaining)
        stops = [stop for ref, (_, stop) in zip(refs, given, strict=True) if ref in kept]
        return relation.model_copy(update={"stops": stops})

    def _is_done(self, stop: StopRef) -> bool:
        is_begun = stop.order in self._day.cargo.holder and stop.type == "pickup"
        return is_begun or stop.order in self._day.cargo.finished

    @staticmethod
    def _has_just_done(state: State, stop: StopRef) -> bool:
        last = next(e for e in reversed(state.log) if e.type not in ("break", "position"))
        return state.is_on_duty and (last.order, last.type) == stop

    def _name(self, order: int) -> str:
        return self._day.orders.name(order)
