"""Why an order is left out: found by trying it alone, never guessed."""

from functools import cached_property

from app.planning.clock import figure
from app.planning.obstacles import find_obstacle
from app.planning.translation import Translation
from app.schema.faults import quote, suggest
from app.schema.problem import Evaluation
from app.schema.solution import Reason, Unassigned
from app.solver import Instance, StopRef, likeliest_vehicle, schedule_tour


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
        vehicle = likeliest_vehicle(self._instance, number)
        schedule = schedule_tour(self._instance, vehicle, stops)
        obstacle = find_obstacle(self._translation, number, vehicle, schedule)
        is_optional = self._instance.orders["is_optional"][number]
        if obstacle is None and is_optional:
            return "too_costly", self._too_costly(number)
        may_be_out = model.may_drop or is_optional
        if obstacle is None or not (may_be_out or obstacle.reason == "unreachable"):
            return "no_room", self._no_room(vehicle)
        has_others = len(model.vehicles if eligible is None else eligible) > 1
        others = " No other vehicle can serve it either." if has_others else ""
        return obstacle.reason, obstacle.detail + others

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

    def _too_costly(self, number: int) -> str:
        problem = self._translation.problem
        penalty = figure(self._translation.model.orders[number].penalty)
        if isinstance(problem, Evaluation):
            return f"It is in none of the given tours, at its penalty of {penalty}."
        return f"No place was found for it that costs less than its penalty of {penalty}."

    def _no_room(self, vehicle: int) -> str:
        problem = self._translation.problem
        name = quote(problem.vehicles[vehicle].id)
        verb = "serve" if self._translation.model.may_drop else "reach"
        if isinstance(problem, Evaluation):
            return f"It is in none of the given tours. Vehicle {name} could {verb} it alone."
        return (
            f"Vehicle {name} could {verb} it alone, but no room was found beside the other orders."
        )
