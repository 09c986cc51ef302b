"""Which vehicles may still serve each order, and which stops are fixed."""

from collections.abc import Iterator
from functools import cache, cached_property
from math import inf

from app.planning.live.day import Day
from app.planning.live.entries import NO_TIME, Entry
from app.planning.live.state import State
from app.schema.faults import quote
from app.schema.solution import Reason
from app.schema.ties import Ties
from app.solver import ReloadRef, StopRef, Visit


class Commitments:
    """Orders, vehicles and reloads are numbered as the request lists them."""

    def __init__(self, day: Day, states: list[State]) -> None:
        self._day, self._states = day, states
        self.ties = Ties(day.problem)
        self.number_of = {state.progress: number for number, state in enumerate(states)}
        cargo = day.cargo
        finished = set(cargo.finished)
        self.aboard: dict[int, int] = {}
        self.stranded: dict[int, State] = {}
        for order, progress in cargo.holder.items():
            assert isinstance(order, int)
            state = states[self.number_of[progress]]
            if progress.is_out:
                self.stranded[order] = state
            elif order in state.aboard:
                self.aboard[order] = self.number_of[progress]
            else:
                finished.add(order)  # collected by a vehicle whose day is as good as over
        self.open = [n for n in range(len(day.problem.orders)) if n not in finished]
        self._within = cache(frozenset[int].intersection)  # most orders have the same vehicles
        self._unavailable = cache(self._why_unavailable)
        self.bars: dict[int, tuple[Reason, str]] = {}
        """Why no vehicle is left to an order."""
        self.vehicles = {order: self._vehicles(order) for order in self.open}
        self.ahead = [list(self._ahead(number)) for number in range(len(day.problem.vehicles))]
        """What is left of each old tour and can still be driven."""
        self.locked: list[list[Visit]] = []
        self.locked_on: dict[int, int] = {}
        self.keeps_next_stop: list[bool] = []
        for number in range(len(day.problem.vehicles)):
            self._lock(number)
        self.kept = [self._keep(number) for number in range(len(day.problem.vehicles))]
        """Each vehicle's stops that keep their sequence."""

    def narrow(self, order: int, vehicles: frozenset[int], reason: Reason, detail: str) -> None:
        if self.vehicles[order]:
            self.vehicles[order] = self._within(self.vehicles[order], vehicles)
            if not self.vehicles[order]:
                self.bars[order] = reason, detail

    @cached_property
    def available(self) -> frozenset[int]:
        return frozenset(n for n, state in enumerate(self._states) if state.is_available)

    @cached_property
    def _loaders(self) -> frozenset[int]:
        states = ((number, self._states[number]) for number in self.available)
        return frozenset(number for number, state in states if state.can_load or state.can_reload)

    def _vehicles(self, number: int) -> frozenset[int]:
        if number in self.aboard:
            return frozenset([self.aboard[number]])
        order = self._day.problem.orders[number]
        if number in self.stranded:
            eligible = self.ties.skills.having(order.skills)
        else:
            eligible = self._eligible(number)
        vehicles = self._within(eligible, self.available)
        is_to_be_loaded = order.pickup is None and number not in self.stranded
        if eligible and is_to_be_loaded and not (vehicles := self._within(vehicles, self._loaders)):
            self.bars[number] = "not_loaded", self._not_loaded(eligible)
        elif eligible and not vehicles:
            self.bars[number] = self._unavailable(eligible)
        return vehicles

    def _eligible(self, order: int) -> frozenset[int]:
        """A lock ends with its vehicle's service."""
        vehicle, path = self.ties.bound.get(order, (0, ()))
        given = self._day.problem.orders[order].vehicle
        if "locked" in path and self._states[vehicle].progress.is_out and given is None:
            del self.ties.bound[order]
        return self.ties.eligible(order)

    def _not_loaded(self, eligible: frozenset[int]) -> str:
        who = "Every vehicle that may serve it has"
        if len(eligible) == 1:
            who = f"Vehicle {quote(self._states[min(eligible)].vehicle.id)} has"
        return f"{who} left or ended its day, with no reload to come. Give it a `pickup`."

    def _why_unavailable(self, eligible: frozenset[int]) -> tuple[Reason, str]:
        if all(self._states[number].progress.is_out for number in eligible):
            return "skills", "Every vehicle that may serve it is out of service."
        if any(self._states[number].is_past_limit for number in eligible):
            return "limit", "Going out again would exceed `max_duration` or `max_reloads`."
        return "time_window", "Every vehicle that may serve it has ended its shift or its service."

    def visit(self, number: int, entry: Entry) -> Visit | None:
        """None if the vehicle can no longer make that stop."""
        if entry.type == "reload":
            try:
                index = entry.given.reload if entry.given else None
                return ReloadRef(self._states[number].vehicle.find_reload(index, entry.location))
            except ValueError:
                return None
        order = entry.order
        if not isinstance(order, int) or number not in self.vehicles.get(order, ()):
            return None
        if entry.type == "delivery":
            return StopRef(order, "delivery") if self._day.orders.stop_of(entry) else None
        has_pickup = order in self.stranded or self._day.orders.stop_of(entry)
        return StopRef(order, "pickup") if has_pickup and order not in self.aboard else None

    def _ahead(self, number: int) -> Iterator[tuple[Visit, Entry]]:
        state = self._states[number]
        can_load, reloads, picked_up = state.can_load, state.reloads_left, set()
        for entry in state.progress.ahead if state.is_available else ():
            if (visit := self.visit(number, entry)) is None:
                continue
            if isinstance(visit, ReloadRef):
                if reloads is not None and (reloads := reloads - 1) < 0:
                    continue
                can_load = True
            elif visit.type == "pickup":
                picked_up.add(visit.order)
            elif visit.order not in self.aboard and visit.order not in picked_up:
                is_pair = (
                    visit.order in self.stranded or self._day.problem.orders[visit.order].pickup
                )
                if is_pair or not can_load:
                    continue
            yield visit, entry

    def _is_plan_kept(self, number: int) -> bool:
        """After stops in another sequence, the rest of the old one may break the `loading`."""
        state = self._states[number]
        return state.vehicle.loading == "any" or not state.progress.has_deviated

    def _lock(self, number: int) -> None:
        state, ahead, freeze = self._states[number], self.ahead[number], self._day.live.freeze
        is_next = bool(ahead and ahead[0][1] is state.next_stop and self._is_unmoved(*ahead[0]))
        self.keeps_next_stop.append(is_next)
        own = list(self._own_locks(number)) if state.is_available else []
        horizon = (
            -inf if freeze is None or not self._is_plan_kept(number) else self._day.now + freeze
        )
        count = max(sum(entry.start <= horizon + NO_TIME for _, entry in ahead), is_next)
        frozen = [visit for visit, _ in ahead[:count]]
        if frozen[: len(own)] == own:
            locked = frozen
        else:
            first = frozen[:is_next]
            if first and first[0] in own and (isinstance(first[0], StopRef) or own[0] == first[0]):
                own.remove(first[0])
            locked = first + own
        self.locked.append(locked)
        for visit in locked:
            if isinstance(visit, StopRef):
                self.locked_on[visit.order] = number
                self.vehicles[visit.order] = frozenset([number])

    def _is_unmoved(self, visit: Visit, entry: Entry) -> bool:
        if isinstance(visit, ReloadRef):
            return True
        if visit.type == "pickup" and visit.order in self.stranded:
            return entry.is_at(self.stranded[visit.order].place)
        stop = self._day.orders.stop_of(entry)
        return stop is not None and entry.is_at(stop.location)

    def _own_locks(self, number: int) -> Iterator[Visit]:
        """Those of the vehicle's `locked` that are not done."""
        state = self._states[number]
        reloads_done = sum(e.type == "reload" and not e.is_return for e in state.log)
        can_load = state.can_load
        for stop in state.vehicle.locked:
            if stop.type == "reload":
                if (reloads_done := reloads_done - 1) < 0:
                    can_load = True
                    yield ReloadRef(state.vehicle.find_reload(stop.reload, stop.location))
            elif stop.type == "pickup" or stop.type == "delivery":
                order = self.ties.order_ids[stop.order]
                if number not in self.vehicles.get(order, ()) or order in self.stranded:
                    continue
                if order in self.aboard:
                    if stop.type == "delivery":
                        yield StopRef(order, stop.type)
                elif can_load or self._day.problem.orders[order].pickup:
                    yield StopRef(order, stop.type)

    def _keep(self, number: int) -> list[StopRef]:
        keep = self._day.live.keep
        stops = [visit for visit, _ in self.ahead[number] if isinstance(visit, StopRef)]
        only = frozenset([number])
        for stop in stops if keep != "nothing" else ():
            self.vehicles[stop.order] = only
        locked = set(self.locked[number])
        is_kept = keep == "sequence" and self._is_plan_kept(number)
        return [stop for stop in stops if stop not in locked] if is_kept else []
