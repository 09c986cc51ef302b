"""Answers when a new order could be served, by its cheapest insertion and with no search."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf, isfinite

from app.planning.addresses import with_coordinates
from app.planning.clock import tidy
from app.planning.context import DEFAULT_CONTEXT, Context
from app.planning.exclusions import Exclusions
from app.planning.live.hints import old_tours
from app.planning.live.remainder import Remainder
from app.planning.live.report import DayReporter
from app.planning.live.whole_tour import WholeTour
from app.planning.reasons import Reasons
from app.schema.faults import InvalidProblem, quote
from app.schema.quotes import Quote, QuoteRequest, Quotes
from app.schema.windows import Window
from app.solver import RelationType, StopRef, Visit, build_instance, cheapest_insertions


def find_quotes(
    request: QuoteRequest,
    *,
    context: Context = DEFAULT_CONTEXT,
    should_stop: Callable[[], bool] | None = None,
) -> Quotes:
    request = with_coordinates(request, context, should_stop)
    remainder = _WithSlots(request, context.router, should_stop)
    slots: list[Window | None] = [*request.quote.slots] if request.quote.slots else [None]
    quotes = list(_Quoter(remainder, request).quotes(slots))
    return Quotes(quotes=quotes, warnings=request.geocoding and request.geocoding.warnings)


class _WithSlots(Remainder):
    def add_variants(self, number: int, slots: list[Window]) -> list[int]:
        """A copy of the order for each slot, so that one instance serves them all."""
        given, order = self.problem.orders[number], self.model.orders[number]
        kind, stop = list(given.stops.items())[-1]
        order = replace(order, penalty=inf, required=False)
        stops = [stop.model_copy(update={"time_windows": [slot]}) for slot in slots] or [stop]
        copies = [
            replace(order, pickup=each) if kind == "pickup" else replace(order, delivery=each)
            for each in map(self._stop, stops)
        ]
        numbers = list(range(len(self.model.orders), len(self.model.orders) + len(copies)))
        # Which orders are served is not in question here, only where this one may go.
        choices = RelationType.ONE_OF, RelationType.ALL_OR_NONE
        relations = [each for each in self.model.relations if each.type not in choices]
        relations += [
            replace(each, orders=tuple(copy if n == number else n for n in each.orders))
            for each in relations
            if number in each.orders
            for copy in numbers
        ]
        self.problem.orders += [given] * len(copies)
        self.open.ties.vehicles += [self.ties.eligible(number)] * len(copies)
        orders = [*self.model.orders, *copies]
        self.model = replace(self.model, orders=orders, relations=relations, may_drop=True)
        return numbers


class _Quoter:
    def __init__(self, remainder: _WithSlots, request: QuoteRequest) -> None:
        self._remainder = remainder
        self._tours = old_tours(remainder)
        self._served = {
            stop.order: vehicle
            for vehicle, tour in enumerate(self._tours)
            for stop in tour
            if isinstance(stop, StopRef)
        }
        self._order = self._find_order(request.quote.order)
        self._exclusions = Exclusions(remainder.ties, self._served, lambda _: False)
        self._exclusions.without_partner.clear()  # its partners may be quoted next
        self._is_spare = any(
            self._order in members and not self._served.keys().isdisjoint(members)
            for members in remainder.ties.of_type("one_of").values()
        )
        self._variants = remainder.add_variants(self._order, request.quote.slots or [])
        self._instance = build_instance(remainder.model, is_searched=False)
        self._reporter = DayReporter(remainder, self._instance)
        self._reasons = Reasons(remainder, self._instance)
        self._before: dict[int, WholeTour | None] = {}

    def quotes(self, slots: list[Window | None]) -> Iterator[Quote]:
        found = cheapest_insertions(self._instance, self._tours, self._variants)
        return map(self._quote, slots, self._variants, found)

    def _quote(
        self, slot: Window | None, variant: int, found: tuple[int, list[Visit]] | None
    ) -> Quote:
        clock = self._remainder.clock
        shown = slot and [clock.write(t) if isfinite(t) else None for t in clock.read_window(slot)]
        if self._is_spare:
            detail = self._exclusions.alternatives[self._order]
            return Quote(slot=shown, vehicle=None, reason="alternative", detail=detail)
        if found is None:
            entry = self._reasons.explain_variant(variant, self._order, self._exclusions)
            entry = self._reporter.explained(entry)
            return Quote(slot=shown, vehicle=None, reason=entry.reason, detail=entry.detail)
        whole, extra_cost = self._price(*found)
        return Quote(slot=shown, vehicle=whole.tour.vehicle, extra_cost=extra_cost, tour=whole.tour)

    def _find_order(self, name: str | int) -> int:
        day, number = self._remainder.day, self._remainder.order_ids.find(name)
        if day.orders.get(day.orders.key(name)) is None:
            raise InvalidProblem.at(("quote", "order"), f"There is no order {quote(name)}.")
        if number is None or number in self._served or day.orders.key(name) in day.planned_on:
            detail = f"Order {quote(name)} is in a tour already. Only a new order can be quoted."
            raise InvalidProblem.at(("quote", "order"), detail)
        return number

    def _price(self, vehicle: int, stops: list[Visit]) -> tuple[WholeTour, float]:
        """Only a makespan and a priced balance depend on the other tours."""
        problem = self._remainder.problem
        is_shared = problem.objective == "makespan" or (problem.balance and problem.balance.cost)
        numbers = range(len(self._remainder.states)) if is_shared else [vehicle]
        before = {number: self._old_tour(number) for number in numbers}
        whole = self._reporter.whole_tour(vehicle, stops)
        assert whole is not None
        old, new = (
            sum(self._reporter.parts(filter(None, tours.values())).values())
            for tours in (before, before | {vehicle: whole})
        )
        return whole, tidy(new - old)

    def _old_tour(self, number: int) -> WholeTour | None:
        if number not in self._before:
            stops = self._tours[number] if number < len(self._tours) else []
            self._before[number] = self._reporter.whole_tour(number, stops)
        return self._before[number]
