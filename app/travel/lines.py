"""Straight lines on a plane, and great circles on the Earth."""

from app.schema.problem import Problem
from app.solver import Legs, Lines
from app.travel.tables import Places, Profile, Travel, profile_names

EARTH_RADIUS = 6_371_008.8  # metres; the mean radius
TOWN_SPEED = 7.0  # metres a second; slow, since streets are longer than great circles


def straight_lines(problem: Problem, places: Places) -> Travel:
    lines = Lines.on_plane(places.keys(), is_rounded=problem.round_legs)
    profiles = _at_speed(problem, problem.speed or 1.0)
    return Travel("euclidean", [lines], profiles, metric=not lines.is_rounded)


def great_circles(problem: Problem, places: Places) -> Travel:
    metres = Lines.on_sphere(places.keys(), EARTH_RADIUS)
    speed = problem.speed or TOWN_SPEED
    warnings = [
        f"Travel times and distances are estimates: great circles at {speed:g} m/s, not streets."
    ]
    if any(profile_names(problem)) and not any(period.profile for period in problem.traffic):
        warnings.append("A `profile` has no effect on great circles; `speed_factor` has.")
    profiles = _at_speed(problem, speed)
    return Travel("great_circle", [metres], profiles, metric=True, warnings=warnings)


def _at_speed(problem: Problem, speed: float) -> dict[str | None, Profile]:
    """Time and distance share one matrix."""
    return dict.fromkeys(profile_names(problem), Profile(Legs(0, 1 / speed), Legs(0)))
