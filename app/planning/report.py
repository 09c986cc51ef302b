"""Builds solutions. Every figure comes from scheduling the stops, none from the search."""

from collections.abc import Sequence
from typing import NamedTuple

from app.planning.clock import tidy
from app.planning.costs import cost_parts, write_parts
from app.planning.reasons import Reasons
from app.planning.timetable import Misplacements, write_tour
from app.planning.translation import Translation
from app.schema.solution import Search, Solution, Tour, ViolationCounts
from app.solver import Instance, Schedule, TourStop, schedule_tour


class _Written(NamedTuple):
    stops: tuple[TourStop, ...]
    schedule: Schedule
    tour: Tour


class Reporter:
    """Keeps each vehicle's last tour, since an improvement leaves most of a fleet as it was."""

    def __init__(
        self, translation: Translation, instance: Instance, misplaced: Misplacements | None = None
    ) -> None:
        self._translation = translation
        self._instance = instance
        self._misplaced = misplaced or {}
        self._reasons = Reasons(translation, instance)
        self._written: dict[int, _Written] = {}
        self.warnings = list(translation.warnings)

    def solution(
        self, tours: Sequence[Sequence[TourStop]], search: Search | None, *, proven_optimal: bool
    ) -> Solution:
        problem = self._translation.problem
        used = {number: self._write(number, stops) for number, stops in enumerate(tours) if stops}
        served = {stop.order for stops in tours for stop in stops if stop != "break"}
        violations = ViolationCounts.of(s for written in used.values() for s in written.tour.stops)
        left_out = [order for order in range(len(problem.orders)) if order not in served]
        schedules = {number: written.schedule for number, written in used.items()}
        parts = cost_parts(problem, self._instance, schedules, left_out)
        return Solution(
            cost=tidy(sum(parts.values())),
            costs=write_parts(parts),
            objective=problem.objective,
            feasible=violations.total == 0,
            proven_optimal=proven_optimal,
            violations=violations,
            tours=[written.tour for written in used.values()],
            unassigned=[self._reasons.explain(order) for order in left_out],
            warnings=self.warnings,
            travel_source=self._translation.travel.source,
            search=search,
        )

    def _write(self, number: int, stops: Sequence[TourStop]) -> _Written:
        written = self._written.get(number)
        if written is None or written.stops != tuple(stops):
            schedule = schedule_tour(self._instance, number, stops)
            vehicle = self._translation.problem.vehicles[number]
            tour = write_tour(self._translation, vehicle, schedule, self._misplaced)
            written = self._written[number] = _Written(tuple(stops), schedule, tour)
        return written
