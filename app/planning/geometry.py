"""Adds to a solution the streets that its tours follow, where the options ask for them."""

from collections import defaultdict

from app.schema.problem import Problem
from app.schema.solution import LineString, Solution, Tour
from app.travel.engines.errors import RoutingError
from app.travel.stopping import StoppedError
from app.travel.tables import Router


def with_geometry(solution: Solution, problem: Problem, router: Router | None) -> Solution:
    """The tours are worth having without their paths, so a failure here is only a warning."""
    if not problem.options.geometry or router is None:
        return solution
    drawn = solution.model_copy(update={"tours": [tour.model_copy() for tour in solution.tours]})
    profile_of = {vehicle.id: vehicle.profile for vehicle in problem.vehicles}
    by_profile: dict[str | None, list[Tour]] = defaultdict(list)
    for tour in drawn.tours:
        if any(stop.location for stop in tour.stops):
            # A live day keeps the past of a vehicle that the problem no longer has.
            by_profile[profile_of.get(tour.vehicle, problem.vehicles[0].profile)].append(tour)

    try:
        for profile, tours in by_profile.items():
            stops = [[stop.location for stop in tour.stops if stop.location] for tour in tours]
            for tour, path in zip(tours, router.draw(profile, stops), strict=True):
                tour.geometry = LineString(coordinates=path)
    except (RoutingError, StoppedError) as error:
        drawn.warnings = [*solution.warnings, f"Tours are missing their `geometry`. {error}"]
    return drawn
