"""A well-formed request, as the rules that a plan must keep."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from math import inf
from typing import Any
from zoneinfo import ZoneInfo

from benchmarks.checker.travel import Json, Place, Roads, place_of, roads_of

TOLERANCE = 1e-6

Id = str | int
Windows = list[tuple[float, float]]
Amount = dict[str, float]  # a plain number has the dimension ""
StopName = tuple[str, Any]  # a stop's type, and its order's id

_PARTS = {
    "per_distance": "distance",
    "per_travel_time": "travel_time",
    "per_duration": "duration",
    "per_stop": "stops",
}
_UNITS = {"h": 3600, "min": 60, "km": 1000, "mi": 1609.344}
_LONG_BEFORE = -30 * 86400.0
_DURATION = re.compile(r"P(?:([\d.]+)D)?(?:T(?:([\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?)?")


@dataclass(frozen=True, slots=True)
class Stop:
    place: Place
    windows: Windows
    service: float
    setup: float


@dataclass(frozen=True, slots=True)
class Order:
    id: Id
    stops: dict[str, Stop]  # by type, the pickup first
    amount: Amount
    skills: frozenset[str]
    priority: float
    penalty: float | None  # None unless it is optional
    max_ride_time: float
    vehicle: Id | None  # named by the order, or by a vehicle's `locked`
    required: bool


@dataclass(frozen=True, slots=True)
class Break:
    duration: float
    windows: Windows


@dataclass(frozen=True, slots=True)
class Vehicle:
    id: Id
    start: Place | None
    end: Place | None
    roads: Roads
    speed_factor: float
    capacity: Amount
    shift: tuple[float, float]
    fixed_departure: bool
    fixed_cost: float
    rates: dict[str, float]  # by the part of the cost
    overtime_after: float
    overtime_from: float
    skills: frozenset[str]
    breaks: list[Break]
    limits: dict[str, float]  # by the name that follows "max_"
    locked: list[StopName]

    def may_serve(self, order: Order) -> bool:
        return order.skills <= self.skills and order.vehicle in (None, self.id)


class Rules:
    def __init__(self, request: Json) -> None:
        self.request: Json = without_nulls(request)
        is_priced = any("costs" in vehicle for vehicle in self.request["vehicles"])
        self.objective: str = self.request.get("objective", "cost" if is_priced else "travel_time")
        self.may_drop: bool = self.request.get("on_infeasible") == "drop"
        self._epoch: float | None = None
        self.vehicles = {item["id"]: self._vehicle(item) for item in self.request["vehicles"]}
        locks = {order: v.id for v in self.vehicles.values() for _, order in v.locked}
        self.orders = {
            item["id"]: self._order(item, locks.get(item["id"]))
            for item in self.request.get("orders", [])
        }
        # With timestamps, a shift without a start begins at any time that is early enough.
        self.has_loose_shift = False
        for item in self.request["vehicles"]:
            if self._epoch is not None and item.get("shift", [None])[0] is None:
                self.has_loose_shift = True
                vehicle = self.vehicles[item["id"]]
                self.vehicles[vehicle.id] = replace(vehicle, shift=(_LONG_BEFORE, vehicle.shift[1]))

    def time(self, value: float | str) -> float:
        """Timestamps count from the first that was read, which keeps their digits."""
        if not isinstance(value, str):
            return value
        moment = datetime.fromisoformat(value)
        if moment.tzinfo is None:
            moment = moment.replace(tzinfo=ZoneInfo(self.request["timezone"]))
        if self._epoch is None:
            self._epoch = moment.timestamp()
        return moment.timestamp() - self._epoch

    def _span(self, ends: list[Any], default_start: float) -> tuple[float, float]:
        start, end = ends
        return (
            default_start if start is None else self.time(start),
            inf if end is None else self.time(end),
        )

    def _windows(self, item: Json) -> Windows:
        given = item.get("time_windows") or [[None, None]]
        if not isinstance(given[0], list):
            given = [given]
        merged: Windows = []
        for opens, closes in sorted(self._span(ends, -inf) for ends in given):
            if merged and opens <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(closes, merged[-1][1]))
            else:
                merged.append((opens, closes))
        return merged

    def _order(self, item: Json, locked_to: Id | None) -> Order:
        stops: dict[str, Stop] = {
            kind: Stop(
                place_of(item[kind]["location"]),
                self._windows(item[kind]),
                read_duration(item[kind].get("service", 0)),
                read_duration(item[kind].get("setup", 0)),
            )
            for kind in ("pickup", "delivery")
            if kind in item
        }
        required = item.get("aboard", False) or locked_to is not None
        return Order(
            id=item["id"],
            stops=stops,
            amount=read_amount(item.get("amount", {})),
            skills=frozenset(item.get("skills", ())),
            priority=item.get("priority", 0),
            penalty=None if required else item.get("penalty"),
            max_ride_time=read_duration(item.get("max_ride_time", inf)),
            vehicle=item.get("vehicle", locked_to),
            required=required,
        )

    def _vehicle(self, item: Json) -> Vehicle:
        breaks = [
            Break(read_duration(rest["duration"]), self._windows(rest))
            for rest in item.get("breaks", [])
        ]
        overtime, costs = item.get("overtime", {}), item.get("costs", {})
        rates = {_PARTS[key]: rate for key, rate in costs.items()}
        rates["overtime"] = overtime.get("cost", 0)
        return Vehicle(
            id=item["id"],
            start=place_of(item["start"]) if "start" in item else None,
            end=place_of(item["end"]) if "end" in item else None,
            roads=roads_of(self.request, item.get("profile")),
            speed_factor=item.get("speed_factor", 1),
            capacity=read_amount(item.get("capacity", {})),
            shift=self._span(item.get("shift", [None, None]), 0),
            fixed_departure=item.get("fixed_departure", False),
            fixed_cost=item.get("fixed_cost", 0),
            rates={part: _read_rate(rate) for part, rate in rates.items()},
            overtime_after=read_duration(overtime.get("after", inf)),
            overtime_from=self.time(overtime.get("from", inf)),
            skills=frozenset(item.get("skills", ())),
            breaks=_in_taking_order(breaks),
            limits={
                key.removeprefix("max_"): read_duration(value)
                for key, value in item.items()
                if key.startswith("max_")
            },
            locked=[(stop["type"], stop["order"]) for stop in item.get("locked", [])],
        )


def next_opening(windows: Windows, time: float) -> float | None:
    """The first moment from `time` on that lies in a window."""
    for opens, closes in windows:
        if time <= closes + TOLERANCE:
            return max(time, opens)
    return None


def read_amount(value: float | Amount) -> Amount:
    return value if isinstance(value, dict) else {"": value}


def read_duration(value: float | str) -> float:
    if not isinstance(value, str):
        return value
    match = _DURATION.fullmatch(value)
    if match is None:
        raise ValueError(f"not a duration: {value}")
    units = zip(match.groups("0"), (86400, 3600, 60, 1), strict=True)
    return sum(float(count) * seconds for count, seconds in units)


def _read_rate(value: float | str) -> float:
    if not isinstance(value, str):
        return value
    price, unit = value.split("/")
    return float(price) / _UNITS[unit]


def without_nulls(value: Any) -> Any:
    """A key whose value is null is absent. A null in a list keeps its meaning."""
    if isinstance(value, dict):
        return {key: without_nulls(item) for key, item in value.items() if item is not None}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return [without_nulls(item) for item in value]
    return value


def _in_taking_order(breaks: list[Break]) -> list[Break]:
    time = -inf
    for rest in breaks:
        start = next_opening(rest.windows, time)
        if start is None:
            return sorted(breaks, key=lambda rest: rest.windows[-1][1])
        time = start + rest.duration
    return breaks
