"""An answer in VROOM's form, laid out for people."""

from app.cli.itinerary import table
from app.formats.vroom.answer import Answer, Route, Step

_HEADINGS = ("Step", "Id", "Arrive", "Wait", "Work", "Load", "")


def write_routes(answer: Answer) -> str:
    left_out = [(task.type, str(task.id)) for task in answer.unassigned]
    summary = answer.summary
    blocks = [
        *map(_lines, answer.routes),
        ["Unassigned", *table(left_out)] if left_out else [],
        [f"Warning: {warning}" for warning in answer.warnings or ()],
        [f"Cost {summary.cost}, routes {summary.routes}, unassigned {summary.unassigned}."],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _lines(route: Route) -> list[str]:
    title = f"Vehicle {route.vehicle}: cost {route.cost}, travel {route.duration}"
    distance = "" if route.distance is None else f", distance {route.distance}"
    return [title + distance, *table([_HEADINGS, *map(_row, route.steps)])]


def _row(step: Step) -> tuple[str, ...]:
    return (
        step.type,
        "" if step.id is None else str(step.id),
        *map(str, (step.arrival, step.waiting_time, step.setup + step.service)),
        ", ".join(map(str, step.load or ())),
        "  ".join(f"! {violation.cause}" for violation in step.violations),
    )
