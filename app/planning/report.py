"""Builds solutions. Every figure comes from scheduling the stops, none from the search."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.planning.clock import tidy
from app.planning.costs import Costs, write_parts
from app.planning.misplaced import Misplaced, find_misplaced, find_partnerless
from app.planning.reasons import Reasons
from app.planning.timetable import write_tour
from app.planning.translation import Translation
from app.schema.problem import Evaluation
from app.schema.solution import Search, Solution, Tour, ViolationCounts
from app.solver import Instance, Schedule, Scheduler, StopRef, TourStop


class _Written(NamedTuple):
    stops: tuple[TourStop, ...]
    misplaced: Sequence[Misplaced]
    schedule: Schedule
    tour: Tour


def serves_any(stops: Iterable[TourStop]) -> bool:
    """A vehicle with only breaks and reloads stays at home."""
    return any(isinstance(stop, StopRef) for stop in stops)


class Reporter:
    """Keeps each vehicle's last tour, since an improvement leaves most of a fleet as it was."""

    def __init__(self, translation: Translation, instance: Instance) -> None:
        self._translation = translation
        self._scheduler = Scheduler(instance)
        self._costs = Costs(translation.problem, translation.model, instance)
        self._reasons = Reasons(translation, instance)
        self._written: dict[int, _Written] = {}
        self.warnings = list(translation.warnings)

    def solution(
        self, tours: Sequence[Sequence[TourStop]], search: Search | None, *, proven_optimal: bool
    ) -> Solution:
        problem = self._translation.problem
        misplaced = self._misplaced(tours)
        used = {
            number: self._write(number, stops, misplaced.get(number, ()))
            for number, stops in enumerate(tours)
            if serves_any(stops)
        }
        served = {s.order: n for n in used for s in tours[n] if isinstance(s, StopRef)}
        violations = ViolationCounts.of(s for written in used.values() for s in written.tour.stops)
        unassigned = self._reasons.explain(served)
        left_out = (order for order, entry in unassigned.items() if entry.reason != "alternative")
        schedules = {number: written.schedule for number, written in used.items()}
        parts = self._costs.parts(schedules, left_out)
        return Solution(
            cost=tidy(sum(parts.values())),
            costs=write_parts(parts),
            objective=problem.objective,
            feasible=violations.total == 0,
            proven_optimal=proven_optimal and not misplaced,
            violations=violations,
            tours=[written.tour for written in used.values()],
            unassigned=list(unassigned.values()),
            warnings=self.warnings,
            travel_source=self._translation.travel.source,
            search=search,
        )

    def _misplaced(self, tours: Sequence[Sequence[TourStop]]) -> dict[int, list[Misplaced]]:
        """By vehicle."""
        visits = [[stop for stop in stops if stop != "break"] for stops in tours]
        found: Iterable[Misplaced]
        if isinstance(self._translation.problem, Evaluation):
            found = find_misplaced(self._translation, visits)
        else:
            found = find_partnerless(self._translation.ties, visits)
        by_vehicle = defaultdict(list)
        for each in found:
            by_vehicle[each.vehicle].append(each)
        return by_vehicle

    def _write(
        self, number: int, stops: Sequence[TourStop], misplaced: Sequence[Misplaced] = ()
    ) -> _Written:
        written = self._written.get(number)
        if written is None or (written.stops, written.misplaced) != (tuple(stops), misplaced):
            schedule = self._scheduler.schedule(number, stops)
            tour = write_tour(self._translation, number, schedule, misplaced)
            written = self._written[number] = _Written(tuple(stops), misplaced, schedule, tour)
        return written
