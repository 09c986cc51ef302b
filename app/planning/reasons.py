"""Why an order is left out: found by trying it alone, never guessed."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from app.planning.obstacles import Obstacle, find_obstacle
from app.planning.screening import Screen
from app.planning.translation import Translation
from app.schema.faults import quote, suggest
from app.schema.problem import Evaluation
from app.schema.solution import Reason, Unassigned
from app.solver.instance import Instance
from app.solver.model import StopRef, Vehicle
from app.solver.schedule import schedule_tour


class Reasons:
    def __init__(self, translation: Translation, instance: Instance) -> None:
        self._translation = translation
        self._instance = instance
        self._explained: dict[int, Unassigned] = {}

    def explain(self, number: int) -> Unassigned:
        if number not in self._explained:
            order = self._translation.problem.orders[number]
            reason, detail = self._diagnose(number)
            self._explained[number] = Unassigned(
                order=order.id, reason=reason, detail=detail, meta=order.meta
            )
        return self._explained[number]

    def _diagnose(self, number: int) -> tuple[Reason, str]:
        problem, model = self._translation.problem, self._translation.model
        eligible = model.orders[number].vehicles
        if eligible == frozenset():
            return "skills", self._missing_skills(number)
        stops = [StopRef(number, kind) for kind in problem.orders[number].stops]
        obstacles: list[Obstacle] = []
        for vehicle in self._worth_trying(number):
            schedule = schedule_tour(self._instance, vehicle, stops)
            obstacle = find_obstacle(self._translation, number, vehicle, schedule)
            if obstacle is None or not (model.may_drop or obstacle.reason == "unreachable"):
                return "no_room", self._no_room(vehicle)
            obstacles.append(obstacle)
        nearest = min(obstacles, key=Obstacle.remoteness)
        has_others = len(model.vehicles if eligible is None else eligible) > 1
        others = " No other vehicle can serve it either." if has_others else ""
        return nearest.reason, nearest.detail + others

    def _worth_trying(self, number: int) -> Iterator[int]:
        """The vehicles that may succeed, and of the others the one that comes nearest."""
        order = self._translation.model.orders[number]
        vehicles = self._candidates(number)
        excesses = self._screen.excesses(order)[:, vehicles]
        ranking = np.lexsort(excesses[::-1])
        hopeful = int((~excesses.any(axis=0)).sum())
        return map(int, vehicles[ranking[: hopeful + 1]])

    @cached_property
    def _screen(self) -> Screen:
        return Screen(self._translation.model)

    @cached_property
    def _kinds(self) -> NDArray[np.intp]:
        """For each vehicle, the first of those that would schedule a lone order alike."""
        first: dict[Vehicle, int] = {}
        fleet = (replace(v, fixed_cost=0.0, locked=()) for v in self._translation.model.vehicles)
        return np.array([first.setdefault(vehicle, n) for n, vehicle in enumerate(fleet)])

    def _candidates(self, order: int) -> NDArray[np.intp]:
        """One eligible vehicle of each kind."""
        eligible = np.flatnonzero(self._instance.eligible[order])
        return eligible[np.unique(self._kinds[eligible], return_index=True)[1]]

    def _missing_skills(self, number: int) -> str:
        problem = self._translation.problem
        order = problem.orders[number]
        if order.vehicle is not None:
            vehicle = problem.vehicles[self._translation.vehicle_ids[order.vehicle]]
            lacking = [skill for skill in order.skills if skill not in vehicle.skills]
            return f"It is bound to vehicle {quote(vehicle.id)}, which lacks {quote(lacking)}."
        for skill in order.skills:
            if skill not in self._fleet_skills:
                advice = suggest(skill, self._fleet_skills) if len(self._fleet_skills) < 50 else ""
                return f"No vehicle has the skill {quote(skill)}.{advice}"
        return f"No one vehicle has all of the skills {quote(order.skills)}."

    @cached_property
    def _fleet_skills(self) -> set[str]:
        return {skill for vehicle in self._translation.problem.vehicles for skill in vehicle.skills}

    def _no_room(self, vehicle: int) -> str:
        problem = self._translation.problem
        name = quote(problem.vehicles[vehicle].id)
        verb = "serve" if self._translation.model.may_drop else "reach"
        if isinstance(problem, Evaluation):
            return f"It is in none of the given tours. Vehicle {name} could {verb} it alone."
        return (
            f"Vehicle {name} could {verb} it alone, but no room was found beside the other orders."
        )
