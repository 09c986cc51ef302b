"""The rest of a live day as the solver's model: no limit, ride or rest starts afresh."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from math import inf

import numpy as np

from app import solver
from app.planning.clock import Clock
from app.planning.live.changes import default_change_cost
from app.planning.live.day import Day
from app.planning.live.duty import with_used
from app.planning.live.entries import last_located
from app.planning.live.open_problem import OpenProblem
from app.planning.live.roads import Roads
from app.planning.live.state import State
from app.planning.live.totals import Totals, peak_share
from app.planning.translation import Translation
from app.schema.orders import Order
from app.schema.problem import Problem
from app.schema.ties import Ties
from app.schema.vehicles import Vehicle
from app.solver import Lines, Model, Relation, RelationType, ReloadRef, StopRef, Visit, filled
from app.travel.tables import Router


class Remainder(Translation):
    """Its `problem` is the open one; the request's is in `day`."""

    def __init__(
        self,
        problem: Problem,
        router: Router | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.day = Day(problem)
        super().__init__(problem, router, should_stop)
        given = self.day.live.change_cost
        model = replace(
            self.model,
            relations=[*self.model.relations, *self._sequences()],
            change_cost=default_change_cost(self.day) if given is None else given,
        )
        self.model = self._without_travel_at_first(model)

    def renumbered(self, vehicle: int, visit: Visit) -> Visit:
        """A visit of `Commitments`, as the model numbers it."""
        if isinstance(visit, ReloadRef):
            return ReloadRef(self.reloads.of_vehicle[vehicle][visit.reload])
        return StopRef(self.open.numbers[visit.order], visit.type)

    def _clock(self, problem: Problem) -> Clock:
        return self.day.clock

    def _to_plan(self, problem: Problem) -> Ties:
        self.states = [
            State(self.day, progress, Roads(progress.vehicle, self.places, self.travel))
            for progress in self.day.fleet
        ]
        self.open = OpenProblem(self.day, self.states)
        self.commitments = self.open.commitments
        return self.open.ties

    def _order(self, number: int, order: Order, previous: int | None = None) -> solver.Order:
        commitments = self.commitments
        if number >= len(commitments.open):
            model = super()._order(number, order)
            state = self.states[self.vehicle_ids[order.vehicle]]
            return replace(model, delivery=self._at_once(state), weight=0.0)
        key = commitments.open[number]
        if (old := self.day.planned_on.get(key)) and not old.is_gone:
            previous = commitments.number_of[old]
        model = super()._order(number, order, previous)
        if key in commitments.aboard:
            state, boarded = self.states[commitments.aboard[key]], self.day.cargo.ride_start(key)
            ride_left = model.max_ride_time - (0.0 if boarded is None else state.free_at - boarded)
            pickup = model.pickup and self._at_once(state)
            model = replace(model, pickup=pickup, max_ride_time=ride_left)
        elif key in commitments.stranded:
            model = self._stranded(model, key)
        if key in commitments.locked_on:
            model = self._with_setup_due(model, key)
        if key in self.open.narrowing.spare:
            return replace(model, priority=0.0, weight=0.0)
        return model

    def _at_once(self, state: State) -> solver.Stop:
        assert state.place is not None
        return solver.Stop(self.places.row(state.place), ((state.free_at, state.free_at),))

    def _stranded(self, model: solver.Order, key: int) -> solver.Order:
        """Its ride began on another vehicle, so what is left of it is a deadline."""
        assert model.pickup is not None
        log, boarded = self.commitments.stranded[key].log, self.day.cargo.ride_start(key)
        if log and log[-1].departure > self.day.now:
            pickup = replace(model.pickup, windows=((log[-1].departure, inf),))
            model = replace(model, pickup=pickup)
        if model.max_ride_time == inf or model.delivery is None or boarded is None:
            return model
        delivery = _due_by(model.delivery, boarded + model.max_ride_time)
        return replace(model, delivery=delivery, max_ride_time=inf)

    def _with_setup_due(self, model: solver.Order, key: int) -> solver.Order:
        """The vehicle goes on from its next stop's place, though it has yet to set up there."""
        vehicle = self.commitments.locked_on[key]
        state = self.states[vehicle]
        entry = state.next_stop
        if not self.commitments.keeps_next_stop[vehicle] or entry is None or entry.order != key:
            return model
        stop, before = getattr(model, entry.type), last_located(state.log[:-1])
        if not stop.setup:
            return model
        setup = 0.0 if before and before.is_at(entry.location) else stop.setup
        stop = replace(stop, service=stop.service + setup, setup=0.0)
        return replace(model, **{entry.type: stop})

    def _vehicle(self, number: int, vehicle: Vehicle) -> solver.Vehicle:
        state, model = self.states[number], super()._vehicle(number, vehicle)
        model = replace(model, shift=(state.free_at, model.shift[1]), loads_at_start=state.can_load)
        if state.totals is None:
            return model
        lead_in = len(self.open.lead_ins.get(number, ()))
        used = state.totals._replace(stops=state.totals.stops - lead_in)
        log, waits_until = [*state.log, *filter(None, [state.moved])], self._waits_until(number)
        model = replace(
            model,
            max_duration=model.max_duration - used.duration,
            max_travel_time=model.max_travel_time - used.travel_time,
            max_distance=model.max_distance - used.distance,
            max_stops=None if model.max_stops is None else model.max_stops - used.stops,
            max_reloads=state.reloads_left and max(state.reloads_left, 0),
            overtime_after=max(model.overtime_after - used.duration, 0.0),
            rests=tuple(with_used(rest, log, state.free_at, waits_until) for rest in model.rests),
            departed_at=used.departure,
            workload_done=self._workload(state, used),
        )
        return model if state.is_on_duty else self._before_late_orders(model)

    def _workload(self, state: State, used: Totals) -> float:
        if (balance := self.problem.balance) is None:
            return 0.0
        if balance.by != "load":
            return float(getattr(used, balance.by))
        loads = (entry.given.load or 0.0 for entry in state.log if entry.given)
        return peak_share(state.vehicle, loads, self.dimensions)

    @cached_property
    def _last_available(self) -> float:
        orders = self.problem.orders
        ready = (self.clock.read_opening(order.available_from) for order in orders)
        return max(ready, default=-inf)

    def _before_late_orders(self, model: solver.Vehicle) -> solver.Vehicle:
        """A wait for `available_from` puts the solver's departure off, but not the day's."""
        begins, ends = model.shift
        if not model.loads_at_start or (wait := self._last_available - begins) <= 0:
            return model
        rests = (
            rest._replace(used=rest.used + min(wait, rest.duration))
            if rest.counts_work and rest.used
            else rest
            for rest in model.rests
        )
        shift = begins, min(ends, begins + model.max_duration)
        return replace(model, shift=shift, rests=tuple(rests))

    def _waits_until(self, vehicle: int) -> float:
        """When work can start at the stop that the vehicle is waiting at."""
        state = self.states[vehicle]
        if not (state.vehicle.rests and self.commitments.keeps_next_stop[vehicle]):
            return state.free_at
        visit = self.commitments.locked[vehicle][0]
        if isinstance(visit, ReloadRef):
            given = state.vehicle.reloads[visit.reload].time_windows
        else:
            order = self.problem.orders[self.open.numbers[visit.order]]
            given = order.stops[visit.type].time_windows
        windows = self.clock.read_windows(given)
        opens = next((opens for opens, closes in windows if state.free_at <= closes), -inf)
        return max(opens, state.free_at)

    def _sequences(self) -> Iterator[Relation]:
        """Those that `keep` asks for, and the direct ones that are begun."""
        numbers, placeholders = self.open.numbers, self.open.placeholders
        runs = [(RelationType.SEQUENCE, list[StopRef](), stops) for stops in self.commitments.kept]
        runs += [
            (RelationType.DIRECT_SEQUENCE, [StopRef(placeholders[vehicle], "delivery")], stops)
            for vehicle, stops in self.open.narrowing.follow_on
            if vehicle in placeholders
        ]
        for kind, first, stops in runs:
            run = [*first, *(StopRef(numbers[stop.order], stop.type) for stop in stops)]
            if len(run) > 1:
                orders, types = zip(*run, strict=True)
                yield Relation(kind, orders, stop_types=types)

    def _without_travel_at_first(self, model: Model) -> Model:
        """A matrix may have travel between two stops at one place. Stops that only stand for the
        past must have none, so they go to a place that is no way from any other."""
        matrices, vehicles, orders = model.matrices, list(model.vehicles), list(model.orders)
        diagonals = [matrix.diagonal() for matrix in matrices if not isinstance(matrix, Lines)]
        nowhere, is_needed = len(matrices[0]), False
        for number, lead_in in self.open.lead_ins.items():
            vehicle = vehicles[number]
            if not any(diagonal[vehicle.start] for diagonal in diagonals):
                continue
            is_needed, vehicles[number] = True, replace(vehicle, start=nowhere)
            is_arriving = self.commitments.keeps_next_stop[number]
            for visit in vehicle.locked[: len(lead_in) - (not is_arriving)]:
                assert isinstance(visit, StopRef)
                stop = replace(getattr(orders[visit.order], visit.type), place=nowhere)
                orders[visit.order] = replace(orders[visit.order], **{str(visit.type): stop})
        if not is_needed:
            return model
        padded = [np.pad(filled(matrix), (0, 1)) for matrix in matrices]
        return replace(model, matrices=padded, vehicles=vehicles, orders=orders, metric=False)


def _due_by(stop: solver.Stop, deadline: float) -> solver.Stop:
    """Only the last window is cut. Without it, late work could start between two windows."""
    *earlier, (opens, closes) = stop.windows or ((-inf, inf),)
    if deadline >= closes:
        most = min(stop.lateness.most, deadline - closes)
        return replace(stop, lateness=stop.lateness._replace(most=most))
    if deadline < opens:
        return stop
    return replace(stop, windows=(*earlier, (opens, deadline)), lateness=solver.Lateness())
