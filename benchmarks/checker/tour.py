"""One vehicle's steps, and what they break under a given timetable."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from benchmarks.checker.rules import TOLERANCE, Amount, Order, Rules, StopName, Vehicle, Windows
from benchmarks.checker.travel import Leg, Place

BREAK: StopName = ("break", None)
NO_LEG = Leg(0, 0)
Violations = dict[str, float]  # the excess of each kind


class NoRoadError(Exception):
    pass


@dataclass(slots=True)
class Step:
    type: str
    windows: Windows
    work: float = 0.0
    leg: Leg = NO_LEG  # from the last step that has a place; a break has none
    order: Order | None = None


class Tour:
    """Has a start and an end step, whether or not the vehicle has such places."""

    def __init__(self, rules: Rules, vehicle: Vehicle, stops: Sequence[StopName]) -> None:
        self.vehicle, self.setup_time = vehicle, 0.0
        opens, closes = vehicle.shift
        self.steps = [Step("start", [(opens, opens if vehicle.fixed_departure else inf)])]
        here, breaks = vehicle.start, iter(vehicle.breaks)
        for kind, order_id in stops:
            if kind == "break":
                rest = next(breaks)
                self.steps.append(Step(kind, rest.windows, rest.duration))
                continue
            order = rules.orders[order_id]
            stop = order.stops[kind]
            setup = stop.setup if stop.place != here else 0
            self.setup_time += setup
            work = stop.service + setup
            self.steps.append(Step(kind, stop.windows, work, self._leg(here, stop.place), order))
            here = stop.place
        self.steps.append(Step("end", [(-inf, closes)], 0, self._leg(here, vehicle.end)))
        self.travel_time = sum(step.leg.time for step in self.steps)
        self.distance = sum(step.leg.distance for step in self.steps)

    def _leg(self, origin: Place | None, target: Place | None) -> Leg:
        if origin is None or target is None:
            return NO_LEG
        leg = self.vehicle.roads(origin, target)
        if leg is None:
            raise NoRoadError(f"no road from {origin} to {target}")
        return Leg(leg.time / self.vehicle.speed_factor, leg.distance)

    def rides(self) -> list[tuple[int, int, float]]:
        """The steps between which each limited ride lasts, and its limit."""
        rides = []
        boarded = {}
        for index, step in enumerate(self.steps):
            if step.order and step.order.max_ride_time < inf:
                if step.type == "pickup":
                    boarded[step.order.id] = index
                elif step.order.id in boarded or "pickup" not in step.order.stops:
                    rides.append((boarded.get(step.order.id, 0), index, step.order.max_ride_time))
        return rides

    def loads(self) -> list[Amount]:
        """The load on leaving each step."""
        load: Amount = {}
        for step in self.steps:
            if step.order and "pickup" not in step.order.stops:
                load = _add(load, step.order.amount, 1)
        loads = []
        for step in self.steps:
            if step.order:
                load = _add(load, step.order.amount, 1 if step.type == "pickup" else -1)
            loads.append(load)
        return loads

    def violations(self, starts: Sequence[float]) -> list[Violations]:
        """What each step breaks if work starts at these times."""
        found: list[Violations] = [{} for _ in self.steps]

        def note(index: int, kind: str, excess: float) -> None:
            if excess > TOLERANCE:
                found[index][kind] = found[index].get(kind, 0) + excess

        for index, (step, load) in enumerate(zip(self.steps, self.loads(), strict=True)):
            if step.type != "start":
                kind = {"break": "break", "end": "shift"}.get(step.type, "time_window")
                note(index, kind, starts[index] - step.windows[-1][1])
            if step.type not in ("break", "end"):
                for dimension, room in self.vehicle.capacity.items():
                    note(index, "capacity", load.get(dimension, 0) - room)
        for first, last, limit in self.rides():
            note(last, "ride_time", starts[last] - starts[first] - self.steps[first].work - limit)
        used = {
            "duration": starts[-1] - starts[0],
            "travel_time": self.travel_time,
            "distance": self.distance,
            "stops": sum(step.order is not None for step in self.steps),
        }
        for name, limit in self.vehicle.limits.items():
            note(-1, "limit", used[name] - limit)
        return found


def _add(load: Amount, amount: Amount, sign: int) -> Amount:
    return load | {name: load.get(name, 0) + sign * size for name, size in amount.items()}
