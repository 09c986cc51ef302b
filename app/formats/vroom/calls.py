"""A vehicle's plan, spelled out from its start to its end, before any time is chosen."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from app.formats.vroom.day import Day
from app.formats.vroom.request import Break, StepType
from app.formats.vroom.tasks import Plan, Site, Task, ends_of
from app.formats.vroom.units import TICKS, pace, shift_of, windows_of
from app.solver import Window


class Leg(NamedTuple):
    ticks: int = 0
    seconds: int = 0  # in the matrix, whatever the vehicle's speed
    metres: int = 0
    cost: int = 0  # in the profile's costs matrix


@dataclass(frozen=True, slots=True)
class Call:
    type: StepType
    subject: Task | Break | None
    site: Site | None  # a break has none
    leg: Leg  # the one that ends here; for a break, the one that it interrupts
    windows: tuple[Window, ...]
    setup: int = 0
    service: int = 0

    @property
    def work(self) -> int:
        return (self.setup + self.service) * TICKS


def calls_of(day: Day, number: int, plan: Plan) -> list[Call]:
    vehicle = day.request.vehicles[number]
    profile = day.travel.profiles[vehicle.profile]
    start, end = ends_of(day.request, number)
    route = [start, *(stop.site for stop in plan if isinstance(stop, Task)), end]
    places = [day.required_place(vehicle, site) if site else None for site in route]

    def leg_to(position: int) -> Leg:
        origin, target = places[position - 1 : position + 1]
        if origin is None or target is None:
            return Leg()
        seconds, metres, cost = (
            0 if matrix is None else int(matrix[origin, target])
            for matrix in (profile.durations, profile.distances, profile.costs)
        )
        return Leg(seconds * pace(vehicle), seconds, metres, cost)

    sites = [site for site in route if site]
    shift_start, shift_end = shift_of(vehicle)
    calls = [Call("start", None, sites[0], Leg(), ((shift_start, inf),))]
    ahead = 1
    for stop in plan:
        if isinstance(stop, Task):
            windows = windows_of(stop.given.time_windows)
            setup = stop.setup(vehicle) if places[ahead] != places[ahead - 1] else 0
            service = stop.service(vehicle)
            calls.append(Call(stop.type, stop, stop.site, leg_to(ahead), windows, setup, service))
            ahead += 1
        else:
            windows = windows_of(stop.time_windows)
            calls.append(Call("break", stop, None, leg_to(ahead), windows, service=stop.service))
    calls.append(Call("end", None, sites[-1], leg_to(ahead), ((0, shift_end),)))
    return calls
