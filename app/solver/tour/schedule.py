"""A tour's timetable, in plain Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace
from typing import Literal

import numpy as np

from app.solver.jit.arrays import Array, Record, Records
from app.solver.jit.compiling import kernel, subroutine
from app.solver.model.instance import NONE, Instance
from app.solver.model.layout import node_of
from app.solver.model.problem import Visit
from app.solver.model.timetable import Timetable, new_timetable, rows_of
from app.solver.rules.balance import workload_of
from app.solver.rules.capacity import follow_loads
from app.solver.rules.registry import SUMMARY, costs_in
from app.solver.tour.break_search import best_timetable
from app.solver.tour.driving import has_even_pace
from app.solver.tour.events import Event, events_of
from app.solver.tour.latest import find_slack
from app.solver.tour.ranking import LAST, rank_of, ranks_before
from app.solver.tour.timetable import THOROUGH, Draft, fill_timetable, search_effort

_USUAL_STOPS = 32


@dataclass(frozen=True, slots=True)
class Schedule:
    events: list[Event]
    travel_cost: float  # the sum of the vehicle's `cost` legs
    costs: dict[str, float]  # by each rule's `part`
    finish: float
    missing_roads: list[int]  # events that no road leads to; such a leg takes no time
    margin_missed: float
    workload: float  # what it counts for in a balance

    @property
    def cost(self) -> float:
        return sum(self.costs.values())


TourStop = Visit | Literal["break"]


class Scheduler:
    """Works out tour after tour in the same arrays, which take longer to make than to fill."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._timetable = new_timetable(instance, _USUAL_STOPS)
        self._costs_in = cache(costs_in)

    def schedule(self, vehicle: int, stops: Sequence[TourStop]) -> Schedule:
        """The timetable of any sequence of distinct stops; precedence and eligibility go unchecked.

        With one "break" for each that the vehicle has, or that the tour takes, they are taken
        there. Otherwise they are taken where it is best.
        """
        instance = self._instance
        nodes: list[int] = []
        break_positions: list[int] = []
        for stop in stops:
            if stop == "break":
                break_positions.append(len(nodes))
            else:
                nodes.append(node_of(instance, stop))
        if len(nodes) > len(self._timetable.stops):
            self._timetable = new_timetable(instance, 2 * len(nodes))
        timetable, summaries = self._timetable, np.zeros(1, SUMMARY)
        timetable.stops[: len(nodes)], summaries["size"] = nodes, len(nodes)
        timetable.driver["rests_taken"] = 0  # only a vehicle with rests or traffic counts anew
        _work_out(instance, timetable, vehicle, summaries, np.array(break_positions, np.int64))
        driver = _with_attributes(instance.vehicles[vehicle])
        summary = _with_attributes(summaries[0])
        events, missing_roads = events_of(instance, timetable, driver.end + 1)
        return Schedule(
            events=events,
            travel_cost=summary.travel_cost,
            costs={
                rule.part: rule.cost(instance, driver, summary)
                for rule in self._costs_in(driver.rules)
                if rule.cost
            },
            finish=summary.finish,
            missing_roads=missing_roads,
            margin_missed=summary.margin_missed,
            workload=workload_of(instance, driver, summary),
        )


def schedule_tour(instance: Instance, vehicle: int, stops: Sequence[TourStop]) -> Schedule:
    return Scheduler(instance).schedule(vehicle, stops)


def _with_attributes(entry: Record) -> SimpleNamespace:
    """A record as kernels see it."""
    return SimpleNamespace(**dict(zip(entry.dtype.names, entry.item(), strict=True)))


@kernel
def _work_out(
    instance: Instance, timetable: Timetable, number: int, summaries: Records, positions: Array
) -> None:
    vehicle, summary, count = instance.vehicles[number], summaries[0], len(positions)
    is_given = count == vehicle.break_count
    if is_given:
        for index in range(count):
            timetable.breaks[index] = vehicle.end + 1 + index
    else:
        _no_worse_than_searched(instance, timetable, vehicle, summary, NONE)
        is_given = count == timetable.row_count[0] - summary.size - 2
    if is_given:
        for index in range(count):
            timetable.break_positions[index] = positions[index]
        _no_worse_than_searched(instance, timetable, vehicle, summary, count)
    find_slack(instance, vehicle, rows_of(timetable))
    follow_loads(instance, rows_of(timetable), timetable.loads)


@subroutine
def _no_worse_than_searched(
    instance: Instance, timetable: Timetable, vehicle: Record, summary: Record, given: int
) -> None:
    """With breaks, rests or traffic, a search's few trials may find what thorough ones miss."""
    searched = LAST
    is_rough = vehicle.break_count > 0 or not has_even_pace(vehicle)
    for turn in range(0 if is_rough else 1, 3):
        if given == NONE:
            best_timetable(instance, timetable, vehicle, summary, turn == 1)
        else:
            fill_timetable(
                instance,
                Draft(
                    timetable,
                    vehicle,
                    summary,
                    THOROUGH if turn == 1 else search_effort(instance),
                    True,
                ),
                given,
            )
        rank = rank_of(instance, summary, False)
        if turn > 0 and not ranks_before(searched, rank):
            return
        searched = rank
