"""Why an order is left out: found by trying it alone, never guessed."""

from collections.abc import Mapping
from itertools import islice

from app.planning.clock import figure
from app.planning.costs import is_optional
from app.planning.exclusions import Exclusions
from app.planning.translation import Translation
from app.planning.trials import Trials
from app.schema.faults import quote, suggest
from app.schema.problem import Evaluation
from app.schema.solution import Reason, Unassigned
from app.solver import Instance

_MOST_TRIED = 12  # vehicles for one relation; past them, `no_room` is true of the order as well
_MOST_ADVISED = 50  # skills, known or unknown; comparing their spellings is slow


class Reasons:
    def __init__(self, translation: Translation, instance: Instance) -> None:
        self._translation = translation
        self._geocoding = translation.problem.geocoding
        self._trials = Trials(translation, instance)
        self._diagnosed: dict[int, Unassigned] = {}
        self._advised: dict[str, str] = {}

    def explain(self, served: Mapping[int, int]) -> dict[int, Unassigned]:
        """Each order that is not among those served, which come with their vehicles."""
        ties = self._translation.ties
        left_out = [n for n in range(len(ties.problem.orders)) if n not in served]
        self._trials.prepare(filter(ties.eligible, left_out))
        exclusions = Exclusions(ties, served, self._is_impossible)
        return {number: self._explain(number, exclusions) for number in left_out}

    def explain_variant(self, variant: int, order: int, exclusions: Exclusions) -> Unassigned:
        """A copy of an order with other windows, which has that order's relations."""
        reason, detail = self._diagnose(variant)
        if reason == "no_room" and (relation := self._relation(order, exclusions, variant)):
            reason, detail = "relation", relation
        return self._entry(order, reason, detail)

    def _explain(self, number: int, exclusions: Exclusions) -> Unassigned:
        if number in exclusions.alternatives:
            return self._entry(number, "alternative", exclusions.alternatives[number])
        if not self._is_impossible(number) and (
            detail := self._relation(number, exclusions, number)
        ):
            return self._entry(number, "relation", detail)
        return self._alone(number)

    def _is_impossible(self, number: int) -> bool:
        return self._alone(number).reason not in ("no_room", "too_costly")

    def _alone(self, number: int) -> Unassigned:
        if number not in self._diagnosed:
            self._diagnosed[number] = self._entry(number, *self._diagnose(number))
        return self._diagnosed[number]

    def _entry(self, number: int, reason: Reason, detail: str) -> Unassigned:
        order, geocoding = self._translation.problem.orders[number], self._geocoding
        places = geocoding.stops.get(order.id, {}) if geocoding else {}
        return Unassigned(order=order.id, reason=reason, detail=detail, meta=order.meta, **places)

    def _diagnose(self, number: int) -> tuple[Reason, str]:
        """As if it had no relations."""
        if missing := self._translation.ties.not_found(number):
            return "address_not_found", " ".join(
                f"Its {kind}, {quote(each.address)}, was not found. {each.doubt}"
                for kind, each in missing.items()
            )
        eligible = self._translation.ties.eligible(number)
        if not eligible:
            return "skills", self._missing_skills(number)
        vehicle, obstacle = self._trials.likeliest(number)
        if obstacle:
            others = " No other vehicle can serve it either." if len(eligible) > 1 else ""
            return obstacle.reason, obstacle.detail + others
        if is_optional(self._translation.model.orders[number]):
            return "too_costly", self._too_costly(number)
        return "no_room", self._no_room(vehicle)

    def _relation(self, number: int, exclusions: Exclusions, tried: int) -> str | None:
        if number in exclusions.without_partner:
            return exclusions.without_partner[number]
        for bar in exclusions.bars.get(number, ()):
            barred = filter(bar.holds_for, self._translation.ties.eligible(number))
            for vehicle in islice(barred, _MOST_TRIED):
                if self._trials.can_serve(tried, vehicle):
                    name = quote(self._translation.problem.vehicles[vehicle].id)
                    return f"{bar.detail} That rules out vehicle {name}, which could take it alone."
        return None

    def _missing_skills(self, number: int) -> str:
        problem = self._translation.problem
        order = problem.orders[number]
        if order.vehicle is not None:
            vehicle = problem.vehicles[self._translation.vehicle_ids[order.vehicle]]
            lacking = [skill for skill in order.skills if skill not in vehicle.skills]
            return f"It is bound to vehicle {quote(vehicle.id)}, which lacks {quote(lacking)}."
        for skill in order.skills:
            if skill not in self._translation.ties.skills.holders:
                return f"No vehicle has the skill {quote(skill)}.{self._advice(skill)}"
        return f"No one vehicle has all of the skills {quote(order.skills)}."

    def _advice(self, skill: str) -> str:
        known = self._translation.ties.skills.holders
        if skill not in self._advised and max(len(self._advised), len(known)) < _MOST_ADVISED:
            self._advised[skill] = suggest(skill, known)
        return self._advised.get(skill, "")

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
