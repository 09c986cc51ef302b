"""A replayed day's figures as text."""

from app.cli.itinerary import table
from app.planning.clock import figure
from app.replay.day import Day
from app.replay.outcome import Outcome, Spread
from app.schema.solution import IN_METRES


def write_outcome(outcome: Outcome, day: Day, plans_due: int) -> str:
    def span(length: float) -> str:
        return f"{length / 60:.1f} min" if day.is_in_seconds else figure(length)

    def spread(spans: Spread) -> str:
        return (
            f"mean {span(spans.mean)}, median {span(spans.median)}, "
            f"90% within {span(spans.percentile_90)}, longest {span(spans.longest)}"
        )

    solution, late, distance = outcome.solution, outcome.lateness, outcome.distance
    reasons = ", ".join(f"{count} {reason}" for reason, count in outcome.unassigned.items())
    in_metres = solution["travel_source"] in IN_METRES
    promise, fleet = day.problem.promised_wait, len(day.problem.vehicles)
    rows = {
        "Served": f"{outcome.served}, by {len(solution['tours'])} of {fleet} vehicles",
        "Unassigned": reasons or "0",
        "Waits": outcome.waits and spread(outcome.waits),
        "Late" if promise is None else f"Over {span(promise)}": (
            f"{late.count}: {spread(late)}" if late else "0"
        ),
        "Violations": str(outcome.violations),
        "Distance": distance and (f"{distance / 1000:.1f} km" if in_metres else figure(distance)),
        "Travel": span(outcome.travel_time),
        "Overtime": None if outcome.overtime is None else span(outcome.overtime),
        "Changes": f"{outcome.moved} of vehicle, {outcome.retimed} of time",
    }
    title = (
        f"The day, planned {outcome.plans} time{'s' * (outcome.plans != 1)}"
        if outcome.plans == plans_due
        else f"Stopped after {outcome.plans} of {plans_due} plans. The orders known by then"
    )
    warnings = [f"Warning: {warning}" for warning in solution["warnings"]]
    return "\n".join([title, *table([(k, text) for k, text in rows.items() if text]), *warnings])
