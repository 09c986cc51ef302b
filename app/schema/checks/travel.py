"""Locations have one form, and the travel data that it needs, and no other."""

from math import isqrt

from app.schema.faults import Findings, Path, pointer, quote
from app.schema.limits import MAX_PROFILES, Limits, too_many_cells
from app.schema.places import Location, LocationForm
from app.schema.problem import Problem

_Located = list[tuple[Path, Location]]

_FORMS_BY_KEY: dict[str, tuple[LocationForm, ...]] = {
    "matrix": ("index",),
    "matrices": ("index",),
    "network": ("node",),
    "speed": ("x/y", "lat/lon"),
    "round_legs": ("x/y",),
}
_SOURCES = {"index": "A given matrix", "node": "A `network`", "lat/lon": "The street router"}


def check_travel(problem: Problem, limits: Limits) -> Findings:
    located = list(problem.locations())
    if not located:
        return
    form = located[0][1].form
    if faults := [*_check_forms(located)] or [*_check_sources(problem, form, located[0][0])]:
        yield from faults
        return
    yield from _check_profiles(problem, form)
    yield from _check_places(problem, located)
    yield from _check_distances(problem)
    yield from _check_memory(problem, located, limits)


def _check_forms(located: _Located) -> Findings:
    first_path, first = located[0]
    form = first.form
    for path, location in located:
        if location.form != form:
            yield (
                path,
                f"Locations must all have one form; this one is {location.form}, "
                f"but {pointer(first_path)} is {form}.",
            )


def _check_sources(problem: Problem, form: LocationForm, first_path: Path) -> Findings:
    for key, forms in _FORMS_BY_KEY.items():
        if getattr(problem, key) and form not in forms:
            yield (key,), f"`{key}` is for locations by {' or '.join(forms)}, not by {form}."
    if problem.matrix and problem.matrices:
        yield ("matrices",), "Give `matrix` or `matrices`, not both."
    if form == "index" and not (problem.matrix or problem.matrices):
        yield first_path, "Locations by `index` need the problem's `matrix` or `matrices`."
    if form == "node" and not problem.network:
        yield first_path, "Locations by `node` need the problem's `network`."


def _check_profiles(problem: Problem, form: LocationForm) -> Findings:
    for number, vehicle in enumerate(problem.vehicles):
        path, profile = ("vehicles", number, "profile"), vehicle.profile
        if problem.matrices and problem.matrix_of(profile) is None:
            known = ", ".join(map(quote, problem.matrices))
            if profile is None:
                yield path, f"A `profile` is needed, to choose among the matrices {known}."
            else:
                yield path, f"There is no matrix {quote(profile)}, only {known}."
        elif profile and not problem.matrices and form != "lat/lon":
            yield path, "A `profile` needs `matrices`, or lat/lon locations."
    if len({vehicle.profile for vehicle in problem.vehicles} - {None}) > MAX_PROFILES:
        yield ("vehicles",), f"The vehicles have more profiles than the limit, {MAX_PROFILES}."


def _check_places(problem: Problem, located: _Located) -> Findings:
    if problem.network:
        nodes = {str(node) for edge in problem.network.edges for node in (edge.source, edge.target)}
        for path, location in located:
            if location.key not in nodes:
                yield (*path, "node"), f"No edge of the network touches {quote(location.node)}."
    matrices = (problem.matrix_of(vehicle.profile) for vehicle in problem.vehicles)
    if rows := min((len(matrix.durations) for matrix in matrices if matrix), default=0):
        for path, location in located:
            if location.index is not None and location.index >= rows:
                yield (
                    (*path, "index"),
                    f"Index {location.index} is outside the matrix, whose last row is {rows - 1}.",
                )


def _check_distances(problem: Problem) -> Findings:
    by_distance = problem.objective == "distance"
    network_lacks = problem.network is not None and not problem.network.has_distances
    needs = "a `distance` on every edge" if problem.network else "the matrix's `distances`"
    for number, vehicle in enumerate(problem.vehicles):
        matrix = problem.matrix_of(vehicle.profile)
        if network_lacks or (matrix and matrix.distances is None):
            if by_distance:
                yield ("objective",), f"The objective `distance` needs {needs}."
                return
            if problem.balance and problem.balance.by == "distance":
                yield ("balance",), f"A `balance` by `distance` needs {needs}."
                return
            if vehicle.max_distance is not None:
                yield ("vehicles", number, "max_distance"), f"`max_distance` needs {needs}."
            if vehicle.costs and vehicle.costs.per_distance:
                path = "vehicles", number, "costs", "per_distance"
                yield path, f"`per_distance` needs {needs}."


def _check_memory(problem: Problem, located: _Located, limits: Limits) -> Findings:
    """Straight lines and great circles need no matrix."""
    form = located[0][1].form
    if form == "x/y" or (form == "lat/lon" and not limits.has_router):
        return
    places = len({location.key for _, location in located})
    profiles = {vehicle.profile for vehicle in problem.vehicles}
    matrices = 2 * len(profiles)
    periods = sum(
        period.durations is not None
        for profile in profiles
        for period in problem.traffic_of(profile).values()
    )
    if (cells := matrices * places**2) > limits.max_matrix_cells:
        fault = too_many_cells(places, len(profiles), cells, limits)
        most = isqrt(limits.max_matrix_cells // matrices)
        yield ("orders",), f"{fault} {_SOURCES[form]} can serve {most} places here."
    elif (cells := (matrices + periods) * places**2) > limits.max_matrix_cells:
        fault = too_many_cells(places, len(profiles), cells, limits)
        yield ("traffic",), f"With {periods} matrices of traffic, {fault}"
