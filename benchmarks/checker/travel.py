"""Travel between the four kinds of location."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import cache
from typing import Any, NamedTuple

Json = dict[str, Any]
Place = Hashable

EARTH_RADIUS = 6_371_008.8
TOWN_SPEED = 7


class Leg(NamedTuple):
    time: float
    distance: float


Roads = Callable[[Any, Any], Leg | None]
"""From one place to another. None means that there is no road."""


def place_of(location: Json) -> Place:
    if "index" in location:
        return int(location["index"])
    if "node" in location:
        return str(location["node"])
    if "x" in location:
        return ("plane", location["x"], location["y"])
    return ("globe", location["lat"], location["lon"])


def roads_of(request: Json, profile: str | None) -> Roads:
    if "network" in request:
        return _network_roads(request["network"]["edges"])
    if "matrices" in request:
        matrices = request["matrices"]
        return _matrix_roads(matrices[profile or next(iter(matrices))])
    if "matrix" in request:
        return _matrix_roads(request["matrix"])
    return _direct_roads(request.get("speed"), request.get("round_legs", False))


def _direct_roads(speed: float | None, is_rounded: bool) -> Roads:
    def leg(origin: tuple[str, float, float], target: tuple[str, float, float]) -> Leg:
        if origin[0] == "plane":
            distance = math.dist(origin[1:], target[1:])
            distance = math.floor(distance + 0.5) if is_rounded else distance
            return Leg(distance / (speed or 1), distance)
        chord = math.dist(_unit_vector(*origin[1:]), _unit_vector(*target[1:]))
        distance = 2 * EARTH_RADIUS * math.asin(chord / 2)
        return Leg(distance / (speed or TOWN_SPEED), distance)

    return leg


def _unit_vector(lat: float, lon: float) -> tuple[float, float, float]:
    lat, lon = math.radians(lat), math.radians(lon)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


def _matrix_roads(matrix: Json) -> Roads:
    durations = matrix["durations"]
    distances = matrix.get("distances") or durations

    def leg(origin: int, target: int) -> Leg | None:
        time, distance = durations[origin][target], distances[origin][target]
        return None if time is None or distance is None else Leg(time, distance)

    return leg


def _network_roads(edges: list[Json]) -> Roads:
    neighbours: dict[str, list[tuple[str, Leg]]] = defaultdict(list)
    for edge in edges:
        tail, head = str(edge["from"]), str(edge["to"])
        leg = Leg(edge["duration"], edge.get("distance", 0))
        neighbours[tail].append((head, leg))
        if not edge.get("one_way"):
            neighbours[head].append((tail, leg))

    @cache
    def quickest_from(origin: str) -> dict[str, Leg]:
        settled: dict[str, Leg] = {}
        frontier = [(Leg(0, 0), origin)]
        while frontier:
            path, node = heapq.heappop(frontier)
            if node not in settled:
                settled[node] = path
                for head, leg in neighbours[node]:
                    longer = Leg(path.time + leg.time, path.distance + leg.distance)
                    heapq.heappush(frontier, (longer, head))
        return settled

    return lambda origin, target: quickest_from(origin).get(target)
