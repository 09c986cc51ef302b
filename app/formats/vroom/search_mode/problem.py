"""A request as a native problem, in seconds. `additions` has what such a problem cannot say.

The request has passed VROOM's checks and limits, which are not the native ones. So the problem is
constructed, not validated.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.formats.vroom.day import Day
from app.formats.vroom.search_mode.alternatives import Alternative, Alternatives
from app.formats.vroom.tasks import ends_of
from app.formats.vroom.units import TICKS, pace
from app.schema.orders import Order, Stop
from app.schema.places import Location, Matrix
from app.schema.prices import Rates
from app.schema.problem import Problem
from app.schema.relations import Relation
from app.schema.unchecked import unchecked
from app.schema.vehicles import Break, Vehicle

_ROUTE_COST = 1e-3  # far below any price, it gives a tie in cost to the fewer routes


@dataclass(frozen=True, slots=True)
class _Loaded:
    """In place of a `Table`: a matrix that has been read, and cut to the places in use."""

    cells: NDArray[np.float64]

    def between(self, places: Sequence[int]) -> NDArray[np.float64]:
        assert np.array_equal(places, range(len(self.cells))), "the places are numbered otherwise"
        return self.cells


def to_problem(day: Day, alternatives: Alternatives) -> Problem:
    """Each id is a position in its list, and costs are hundredths of VROOM's."""
    places = [unchecked(Location, index=place) for place in range(len(day.travel.places))]
    # Each set of vehicles that may serve an alternative is a skill.
    skills: dict[frozenset[int], str] = {}
    orders = []
    for number, alternative in enumerate(alternatives.all):
        skill = skills.setdefault(alternative.vehicles, str(len(skills)))
        orders.append(_order(day, number, alternative, skill, places))
    held = defaultdict(list)
    for vehicles, skill in skills.items():
        for number in vehicles:
            held[number].append(skill)

    return unchecked(
        Problem,
        vehicles=[_vehicle(day, n, held[n], places) for n in range(len(day.request.vehicles))],
        orders=orders,
        relations=[
            unchecked(Relation, type="one_of", orders=list(numbers))
            for numbers in alternatives.numbers
            if len(numbers) > 1
        ],
        matrices={
            name: unchecked(
                Matrix,
                durations=_Loaded(profile.durations),
                distances=None if profile.distances is None else _Loaded(profile.distances),
            )
            for name, profile in day.travel.profiles.items()
        },
        objective="cost",
        on_infeasible="drop",
    )


def named(amount: Sequence[int]) -> dict[str, float]:
    """A native amount, with a dimension for each position."""
    return {str(position): size for position, size in enumerate(amount)}


def _order(
    day: Day, number: int, alternative: Alternative, skill: str, places: list[Location]
) -> Order:
    stops = {
        task.ref.type: unchecked(
            Stop,
            location=places[day.travel.place(task.site)],
            time_windows=task.given.time_windows or [],
            service=times.service,
            setup=times.setup,
        )
        for task, times in alternative.times.items()
    }
    first, *_ = alternative.times
    return unchecked(
        Order,
        id=number,
        pickup=stops.get("pickup"),
        delivery=stops.get("delivery"),
        amount=named(first.loads if "pickup" in stops else first.unloads),
        skills=[skill],
        priority=first.priority * len(stops) / 2,  # VROOM counts a shipment's twice
    )


def _vehicle(day: Day, number: int, skills: list[str], places: list[Location]) -> Vehicle:
    vehicle = day.request.vehicles[number]
    profile, rates = day.travel.profiles[vehicle.profile], vehicle.costs
    start, end = (
        places[day.required_place(vehicle, site)] if site else None
        for site in ends_of(day.request, number)
    )
    has_distances = profile.distances is not None
    speed = TICKS / pace(vehicle)
    # Where nothing is timed, VROOM prices travel at the `speed_factor` as given, not as rounded.
    per_hour = rates.per_hour * (1 if day.is_timed else speed / vehicle.speed_factor)
    costs = unchecked(
        Rates,
        per_travel_time=TICKS * per_hour / 3600,
        per_distance=TICKS * rates.per_km / 1000 if has_distances else 0.0,
    )
    resting = sum(pause.service for pause in vehicle.breaks)
    return unchecked(
        Vehicle,
        id=number,
        start=start,
        end=end,
        capacity=named(vehicle.capacity),
        shift=vehicle.time_window or (0, None),
        fixed_cost=TICKS * (rates.fixed + resting * rates.per_task_hour / 3600) + _ROUTE_COST,
        costs=costs if profile.costs is None else unchecked(Rates),
        skills=skills,
        profile=vehicle.profile,
        speed_factor=speed,
        breaks=[
            unchecked(Break, duration=pause.service, time_windows=pause.time_windows or [])
            for pause in vehicle.breaks_in_order
        ],
        max_travel_time=vehicle.max_travel_time,
        max_distance=vehicle.max_distance if has_distances else None,
        max_stops=vehicle.max_tasks,
    )
