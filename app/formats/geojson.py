"""A solution as GeoJSON (RFC 7946), for maps."""

from collections.abc import Iterator
from typing import Any, Literal

from app.formats.trips import trip_numbers
from app.schema.places import Location
from app.schema.problem import Problem
from app.schema.solution import LineString, Output, Solution, Tour, Unassigned


class Point(Output):
    type: Literal["Point"] = "Point"
    coordinates: tuple[float, float]


class Feature(Output):
    type: Literal["Feature"] = "Feature"
    geometry: LineString | Point
    properties: dict[str, Any]
    """`kind` is `tour`, `stop` or `unassigned`. A stop has its `vehicle`, `sequence` and `trip`.
    The rest are the solution's own fields."""


class FeatureCollection(Output):
    type: Literal["FeatureCollection"] = "FeatureCollection"
    features: list[Feature]


class NoCoordinatesError(Exception):
    pass


def to_geojson(problem: Problem, solution: Solution) -> FeatureCollection:
    """Raises `NoCoordinatesError` unless each location in it has `lat` and `lon`."""
    features = [feature for tour in solution.tours for feature in _tour(tour)]
    features += _unassigned(problem, solution.unassigned)
    return FeatureCollection(features=features)


def _tour(tour: Tour) -> Iterator[Feature]:
    numbered = zip(tour.stops, trip_numbers(tour.stops), strict=True)
    stops = [(stop, trip, _position(stop.location)) for stop, trip in numbered if stop.location]
    positions = [position for _, _, position in stops]
    straight = LineString(coordinates=positions if len(positions) > 1 else positions * 2)
    figures = tour.model_dump(mode="json", exclude={"stops", "geometry"})
    yield Feature(geometry=tour.geometry or straight, properties={"kind": "tour", **figures})

    for sequence, (stop, trip, position) in enumerate(stops):
        place = {"kind": "stop", "vehicle": tour.vehicle, "sequence": sequence, "trip": trip}
        figures = stop.model_dump(mode="json", exclude={"location"})
        yield Feature(geometry=Point(coordinates=position), properties=place | figures)


def _unassigned(problem: Problem, unassigned: list[Unassigned]) -> Iterator[Feature]:
    orders = {order.id: order for order in problem.orders}
    for entry in unassigned:
        for stop_type, stop in orders[entry.order].stops.items():
            looked_up = getattr(entry, stop_type)
            if looked_up and looked_up.needs_lookup:
                continue
            yield Feature(
                geometry=Point(coordinates=_position(looked_up or stop.location)),
                properties={
                    "kind": "unassigned",
                    "type": stop_type,
                    **entry.model_dump(mode="json", exclude={"pickup", "delivery"}),
                },
            )


def _position(location: Location) -> tuple[float, float]:
    if location.lon is None or location.lat is None:
        raise NoCoordinatesError("GeoJSON needs `lat` and `lon` in every location of the problem.")
    return location.lon, location.lat
