"""Where each order is: aboard a vehicle, left in one that has broken down, or finished."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import NamedTuple

from app.planning.live.entries import Entry, OrderKey, Orders
from app.planning.live.progress import Progress
from app.schema.faults import InvalidProblem, Path, pointer, quote
from app.schema.ids import IdIndex
from app.schema.problem import Problem


class Boarding(NamedTuple):
    progress: Progress
    entry: Entry | None  # None on a vehicle that has not left


class _Rides(NamedTuple):
    """At which step of a vehicle's past each entry stands, and each order came on and off."""

    steps: dict[Path, int]
    on: dict[OrderKey, int]
    off: dict[OrderKey, int]


class Cargo:
    """Raises `InvalidProblem` for a past that cannot be true."""

    def __init__(self, problem: Problem, fleet: list[Progress], orders: Orders, now: float) -> None:
        self._orders, self._now = orders, now
        self._has_delivery = {e.order for each in fleet for e in each.plan if e.type == "delivery"}
        self._has_pickup = {e.order for each in fleet for e in each.plan if e.type == "pickup"}
        self.finished: dict[OrderKey, Progress] = {}
        self.boardings: dict[OrderKey, list[Boarding]] = defaultdict(list)
        """More than one, if the order was taken over from a vehicle that broke down."""
        self.aboard: dict[Progress, dict[OrderKey, Entry | None]] = {}
        """In the sequence of loading, and with where each was loaded."""

        self._rides: dict[Progress, _Rides] = defaultdict(lambda: _Rides({}, {}, {}))
        declared = defaultdict(list)
        vehicles = IdIndex(problem.vehicles)
        for number, order in enumerate(problem.orders):
            if order.aboard:
                declared[fleet[vehicles[order.vehicle]]].append(number)
        for progress in fleet:
            self.aboard[progress] = self._carry(progress, declared[progress], now)
        self.holder: dict[OrderKey, Progress] = dict(self._holders())
        """Of each order that is begun and not finished."""
        self._check_known()

    def is_pickup_only(self, key: OrderKey) -> bool:
        order = self._orders.get(key)
        return order.delivery is None if order else key not in self._has_delivery

    def after(self, progress: Progress, entry: Entry) -> tuple[OrderKey, ...]:
        """The orders aboard on leaving an entry of the past, or else now."""
        steps, on, off = self._rides[progress]
        if (step := steps.get(entry.path)) is None:
            return tuple(self.aboard[progress])
        return tuple(key for key, first in on.items() if first <= step < off.get(key, inf))

    def is_takeover(self, entry: Entry) -> bool:
        """A pickup from a vehicle that has broken down."""
        boardings = self.boardings.get(entry.order, []) if entry.order is not None else []
        return any(each.entry is entry for each in boardings[1:])

    def ride_start(self, key: OrderKey) -> float | None:
        """When the order first left a place aboard a vehicle, or was stranded before that."""
        times = (
            entry.departure if entry else self._now
            for progress, entry in self.boardings.get(key, ())
            if entry or progress.is_out
        )
        return min(times, default=None)

    def _carry(
        self, progress: Progress, declared: list[int], now: float
    ) -> dict[OrderKey, Entry | None]:
        aboard: dict[OrderKey, Entry | None] = {}
        if not progress.past:
            for key in declared:
                aboard[key] = None
                self.boardings[key].append(Boarding(progress, None))
            return aboard
        loads, listed = self._loads(progress, declared)
        loading, delivered = progress.loading_point(now), set()
        steps, on, off = self._rides[progress]
        for step, entry in enumerate(progress.past):
            steps[entry.path] = step
            if entry.type in ("reload", "end"):
                kept = listed if progress.was_out and entry.type == "end" else ()
                for each in [k for k in aboard if self.is_pickup_only(k) and k not in kept]:
                    del aboard[each]
                    self.finished[each], off[each] = progress, step
            taken_on = [] if entry is loading else loads.get(entry, [])
            if entry.type == "pickup" and entry.order is not None:
                taken_on = [entry.order]
            for each in taken_on:
                if each not in delivered:
                    aboard[each], on[each] = entry, step
                    self.boardings[each].append(Boarding(progress, entry))
            if entry.type == "delivery" and entry.order is not None:
                self._deliver(progress, entry, entry.order, aboard)
                delivered.add(entry.order)
                off[entry.order] = step
        if progress.is_gone:
            for each in list(filter(self.is_pickup_only, aboard if not progress.is_out else ())):
                del aboard[each]
                self.finished[each] = progress
        return aboard

    def _loads(
        self, progress: Progress, declared: list[int]
    ) -> tuple[dict[Entry, list[OrderKey]], set[OrderKey]]:
        """The delivery-only orders of each start and reload, and all that the tour lists aboard."""
        start = progress.past[0]
        loader: dict[OrderKey, Entry] = {}
        picked_up = {entry.order for entry in progress.plan if entry.type == "pickup"}
        trip = start
        for entry in progress.plan:
            if entry.type == "reload":
                trip = entry
            elif entry.type == "delivery" and entry.order not in picked_up:
                assert entry.order is not None
                loader[entry.order] = trip
        if not progress.was_out:
            loader |= dict.fromkeys(declared, start)
        stops = [entry for entry in progress.plan if entry.given]
        aboard = progress.tour.aboard if progress.tour else []
        listed = {self._orders.key(cargo.order): cargo.loaded_at for cargo in aboard}
        # A report may take a delivery back.
        noted = ((e.order, e.given.loaded_at) for e in stops if e.given and e.type == "delivery")
        for key, at in [*(each for each in noted if each[1] is not None), *listed.items()]:
            if key is not None and key not in picked_up:
                loader[key] = stops[at] if at is not None and at < len(stops) else start
        loads = defaultdict(list)
        for key, entry in loader.items():
            loads[entry].append(key)
        return loads, set(listed)

    def _deliver(
        self, progress: Progress, entry: Entry, key: OrderKey, aboard: dict[OrderKey, Entry | None]
    ) -> None:
        order, name = self._orders.get(key), self._orders.name(key)
        if (other := self.finished.get(key)) is not None:
            raise _twice(progress, entry, f"The delivery of {name}", other)
        if key in aboard:
            del aboard[key]
        elif key in self._has_pickup or (order and order.pickup):
            raise InvalidProblem.at(
                _said_at(progress, entry),
                f"The delivery of {name} comes before vehicle {quote(progress.vehicle.id)} has "
                "picked it up.",
            )
        else:
            self.boardings[key].append(Boarding(progress, entry))
        self.finished[key] = progress

    def _holders(self) -> Iterator[tuple[OrderKey, Progress]]:
        for key, boardings in self.boardings.items():
            if len(boardings) > 1:
                boardings = self._without_stale(key, boardings)
            if key not in self.finished:
                yield key, boardings[-1].progress

    def _without_stale(self, key: OrderKey, boardings: list[Boarding]) -> list[Boarding]:
        """Earliest first. An order passes to another vehicle only from one that broke down."""
        boardings.sort(
            key=lambda each: (
                not (each.progress.was_out and key in self.aboard[each.progress]),
                each.progress.past[-1].arrival if each.progress.was_out else 0.0,
                each.progress.claims is not None,
            )
        )
        for (earlier, _), (progress, entry) in pairwise(boardings):
            if not (earlier.was_out and key in self.aboard[earlier]):
                path = _said_at(progress, entry) if entry else ("orders", key, "aboard")
                advice = "" if earlier.claims else " If it was not, send a report for that one too."
                raise InvalidProblem.at(
                    path,
                    f"Vehicle {quote(progress.vehicle.id)} cannot have {self._orders.name(key)}, "
                    f"which was loaded on vehicle {quote(earlier.vehicle.id)}.{advice}",
                )
        return boardings

    def _check_known(self) -> None:
        for key, progress in self.holder.items():
            name, vehicle = self._orders.name(key), quote(progress.vehicle.id)
            if self._orders.get(key) is None:
                raise InvalidProblem.at(
                    ("orders",),
                    f"Vehicle {vehicle} has {name} aboard, so it must stay in `orders`. If it is "
                    "cancelled, give it a `delivery` where it is to be returned.",
                )
            if progress.is_gone and not progress.is_out:
                raise InvalidProblem.at(
                    ("vehicles",),
                    f"Vehicle {vehicle} has {name} aboard, so it must stay in `vehicles`. If it "
                    "cannot go on, report it `out_of_service`.",
                )


def _said_at(progress: Progress, entry: Entry) -> Path:
    """The place in the request that has this entry done."""
    claims = (claim.path for claim in progress.claims or () if claim.entry is entry)
    return next(claims, None) or entry.path


def _twice(progress: Progress, entry: Entry, stop: str, other: Progress) -> InvalidProblem:
    first = next((e for e in other.past if (e.type, e.order) == (entry.type, entry.order)), entry)
    where = f"by vehicle {quote(other.vehicle.id)} ({pointer(_said_at(other, first))})"
    return InvalidProblem.at(_said_at(progress, entry), f"{stop} is done already, {where}.")
