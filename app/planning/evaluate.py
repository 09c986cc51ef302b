"""Works out a given plan, with no search."""

from collections.abc import Callable

from app.planning.addresses import with_coordinates
from app.planning.context import DEFAULT_CONTEXT, Context
from app.planning.geometry import with_geometry
from app.planning.report import Reporter, serves_any
from app.planning.translation import Translation
from app.schema.faults import InvalidProblem, Path, quote
from app.schema.problem import Evaluation
from app.schema.solution import Solution
from app.schema.tours import GivenTour
from app.solver import Schedule, Scheduler, TourStop, build_instance


def evaluate(
    evaluation: Evaluation,
    *,
    context: Context = DEFAULT_CONTEXT,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """Raises `InvalidProblem` for a tour that takes a leg with no road, which has no figures."""
    evaluation = with_coordinates(evaluation, context, should_stop)
    translation = Translation(evaluation, context.router, should_stop)
    instance = build_instance(translation.model, is_searched=False)
    scheduler = Scheduler(instance)
    tours: list[list[TourStop]] = [[] for _ in evaluation.vehicles]
    for number, tour in enumerate(evaluation.tours):
        vehicle = translation.vehicle_ids[tour.vehicle]
        stops = _read_stops(translation, vehicle, tour)
        if serves_any(stops.values()):
            tours[vehicle] = list(stops.values())
            if instance.has_gaps:
                _check_roads(scheduler.schedule(vehicle, tours[vehicle]), stops, number, tour)

    plan = Reporter(translation, instance).solution(tours, None, proven_optimal=False)
    return with_geometry(plan, evaluation, context.router)


def _read_stops(translation: Translation, vehicle: int, tour: GivenTour) -> dict[int, TourStop]:
    """The tour's stops but its start, rests and end, by their position in the request."""
    return {
        position: translation.visit(vehicle, stop) or "break"
        for position, stop in enumerate(tour.stops)
        if stop.type not in ("start", "end") and not stop.rest
    }


def _check_roads(
    schedule: Schedule, stops: dict[int, TourStop], number: int, tour: GivenTour
) -> None:
    if not schedule.missing_roads:
        return
    *before, event = schedule.events[1 : schedule.missing_roads[0] + 1]
    path: Path = "tours", number, "stops"
    if event.type == "end":
        way = "from the last stop to the vehicle's end"
    elif event.type == "break":
        way = "to the `location` of a break from the stop before it"
    else:
        visits = [position for position, stop in stops.items() if stop != "break"]
        position = visits[sum(earlier.type != "break" for earlier in before)]
        owner = "" if event.type == "reload" else f" of order {quote(tour.stops[position].order)}"
        path, way = (*path, position), f"to the {event.type}{owner} from the stop before it"
    raise InvalidProblem.at(path, f"Vehicle {quote(tour.vehicle)}: No road leads {way}.")
