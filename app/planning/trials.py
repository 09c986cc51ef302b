"""Tries an order alone on the vehicles that may serve it, whatever its relations."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import combinations_with_replacement, islice
from math import isfinite
from typing import NamedTuple

from app.planning.costs import is_optional
from app.planning.obstacles import Obstacle, find_obstacle
from app.planning.translation import Translation
from app.solver import (
    Instance,
    LoneTour,
    ReloadRef,
    Schedule,
    Scheduler,
    StopRef,
    TourStop,
    Visit,
    build_instance,
    likeliest_tours,
)

_MOST_PLACINGS = 21  # all there are for a pair and five breaks


class Trial(NamedTuple):
    vehicle: int
    obstacle: Obstacle | None  # one that would keep the order out, not just earn a violation


class Trials:
    def __init__(self, translation: Translation, instance: Instance) -> None:
        self._translation = translation
        self._instance = instance
        self._scheduler = Scheduler(instance)
        self._alone: dict[int, LoneTour] = {}
        self._able: dict[tuple[int, int], bool] = {}

    def prepare(self, orders: Iterable[int]) -> None:
        """Many are tried together in a fraction of the time."""
        model, eligible = self._translation.model, self._translation.ties.eligible
        by_narrowing = defaultdict(list)
        for order in orders:
            if order not in self._alone:
                is_narrowed = model.orders[order].vehicles not in (None, eligible(order))
                by_narrowing[is_narrowed].append(order)
        for is_narrowed, alike in by_narrowing.items():
            tours = likeliest_tours(self._untied if is_narrowed else self._instance, alike)
            self._alone.update(zip(alike, tours, strict=True))

    def likeliest(self, order: int) -> Trial:
        """On a vehicle that can serve it, or else on one that comes nearest."""
        self.prepare([order])
        vehicle, stops, is_flawless = self._alone[order]
        return Trial(vehicle, None if is_flawless else self._obstacle(order, vehicle, stops))

    def can_serve(self, order: int, vehicle: int) -> bool:
        if (order, vehicle) not in self._able:
            stops, reloads = self._stops(order), self._translation.model.vehicles[vehicle].reloads
            tours = [stops, *([ReloadRef(reload), *stops] for reload in reloads)]
            self._able[order, vehicle] = not all(self._obstacle(order, vehicle, t) for t in tours)
        return self._able[order, vehicle]

    @cached_property
    def _untied(self) -> Instance:
        """With the vehicles that relations have ruled out for an order allowed again."""
        model, eligible = self._translation.model, self._translation.ties.eligible
        orders = [
            order if order.vehicles is None else replace(order, vehicles=eligible(number))
            for number, order in enumerate(model.orders)
        ]
        return build_instance(replace(model, orders=orders, relations=()), is_searched=False)

    def _stops(self, order: int) -> list[Visit]:
        return [StopRef(order, kind) for kind in self._translation.problem.orders[order].stops]

    def _obstacle(self, order: int, vehicle: int, stops: list[Visit]) -> Obstacle | None:
        model = self._translation.model
        schedule = self._scheduler.schedule(vehicle, stops)
        if not (model.may_drop or is_optional(model.orders[order]) or schedule.missing_roads):
            return None
        obstacle = find_obstacle(self._translation, order, vehicle, schedule)
        has_ride = isfinite(model.orders[order].max_ride_time)
        if obstacle and obstacle.reason == "time_window" and has_ride:
            # A window is not to blame if it was only given up to keep a break out of the ride.
            for listed in _with_breaks_elsewhere(stops, schedule):
                placed = self._scheduler.schedule(vehicle, listed)
                other = find_obstacle(self._translation, order, vehicle, placed)
                if other and other.reason == "ride_time":
                    return other
        return obstacle


def _with_breaks_elsewhere(stops: list[Visit], schedule: Schedule) -> Iterator[list[TourStop]]:
    breaks = sum(event.type == "break" and not event.is_rest for event in schedule.events)
    gaps = combinations_with_replacement(range(len(stops), -1, -1), breaks)
    for positions in islice(gaps, _MOST_PLACINGS if breaks else 0):
        listed: list[TourStop] = [*stops]
        for position in positions:
            listed.insert(position, "break")
        yield listed
