"""VRPLIB's vehicles: alike or listed one by one, and counted or unlimited."""

from bisect import bisect_left, insort
from collections import defaultdict
from math import ceil, inf

from app.formats.text.keywords import Document
from app.formats.text.rows import Json
from app.formats.text.sizes import check_count
from app.schema.limits import Limits

_RATE = "VEHICLES_UNIT_DISTANCE_COST"
_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_FIXED_COST": "fixed_cost",
    _RATE: "speed_factor",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
    "DISTANCE": "max_duration",  # the sets that have it count service times towards it
}
KEYWORDS = ["VEHICLES", *_FIELDS, *(f"{keyword}_SECTION" for keyword in _FIELDS)]

_SPARE_SHARE, _SPARE_VEHICLES = 0.2, 2  # the shortest plan may have more tours than the fewest
_HFVRP_SCALE = 100  # that set lists its costs in hundredths


def read_fleet(document: Document, kind: str, demands: list[float], limits: Limits) -> list[Json]:
    """The vehicles, without their depot and shift. An id is the vehicle's number in the file."""
    sections = [name for name in KEYWORDS if name.endswith("_SECTION") and name in document]
    if sections or "VEHICLES" in document:
        count = document.count("VEHICLES", "vehicles")
    else:
        count = 1 if kind.endswith("TSP") else len(demands)
    if sections:
        document.rows(sections[0], count)  # before a mistyped count takes any memory
    else:
        count = max(min(count, len(demands)), 1)
    columns = _read_columns(document, kind, count)
    vehicle_types: dict[tuple[float, ...], list[Json]] = defaultdict(list)
    for index in range(count):
        fields = {field: column[index] for field, column in columns.items()}
        vehicle_types[tuple(fields.values())].append({"id": index + 1} | fields)

    is_timed = "TIME_WINDOW_SECTION" in document or "max_duration" in columns
    if is_timed and any(factor != 1 for factor in columns.get("speed_factor", [])):
        raise document.fault(
            _RATE if _RATE in document else f"{_RATE}_SECTION",
            "Costs per distance cannot go together with time windows or a longest duration.",
        )
    only_loads_bind = not is_timed and "max_distance" not in columns
    vehicles = _cut(list(vehicle_types.values()), demands, only_loads_bind, limits.max_vehicles)
    return sorted(vehicles, key=lambda vehicle: vehicle["id"])


def _read_columns(document: Document, kind: str, count: int) -> dict[str, list[float]]:
    """Each field of a vehicle that the file gives, with every vehicle's value."""
    columns: dict[str, list[float]] = {}
    for keyword, field in _FIELDS.items():
        if f"{keyword}_SECTION" in document:
            values = [row.numbers[0] for row in document.column(keyword, count)]
            keyword += "_SECTION"
        elif keyword in document or (field == "capacity" and not kind.endswith("TSP")):
            values = [document.number(keyword)] * count
        else:
            continue
        if field in columns:
            raise document.fault(keyword, f"{keyword} limits the duration a second time.")
        if min(values) < 0 or (min(values) == 0 and field != "fixed_cost"):
            raise document.fault(keyword, f"{keyword} cannot be {min(values)}.")
        columns[field] = values
    scale = _HFVRP_SCALE if kind == "HFVRP" else 1
    if "fixed_cost" in columns:
        columns["fixed_cost"] = [cost / scale for cost in columns["fixed_cost"]]
    if "speed_factor" in columns:  # travel time is the cost, so a dearer vehicle is a slower one
        columns["speed_factor"] = [scale / rate for rate in columns["speed_factor"]]
    return columns


def _cut(
    vehicle_types: list[list[Json]], demands: list[float], only_loads_bind: bool, limit: int
) -> list[Json]:
    """A type with a vehicle for every customer is unlimited, and keeps those that can be of use."""
    kept = [vehicle for alike in vehicle_types if len(alike) < len(demands) for vehicle in alike]
    unlimited = [alike for alike in vehicle_types if len(alike) >= len(demands)]
    fewest = [_count_tours(demands, alike[0].get("capacity", inf)) for alike in unlimited]
    wanted = [
        min(ceil(tours * (1 + _SPARE_SHARE)) + _SPARE_VEHICLES, len(alike))
        if only_loads_bind
        else len(alike)
        for alike, tours in zip(unlimited, fewest, strict=True)
    ]
    # They share what the limit leaves, if together they can then still carry everything.
    room = max(limit - len(kept), 0)
    counts = [min(count, count * room // sum(wanted)) for count in wanted]
    if sum(count / tours for count, tours in zip(counts, fewest, strict=True)) < 1:
        counts = wanted
    check_count("vehicles", len(kept) + sum(counts), limit)
    return kept + [v for alike, count in zip(unlimited, counts, strict=True) for v in alike[:count]]


def _count_tours(demands: list[float], capacity: float) -> int:
    """How many tours carry all the demands that fit, by best fit decreasing."""
    rooms: list[float] = []
    for demand in sorted((demand for demand in demands if demand <= capacity), reverse=True):
        tightest = bisect_left(rooms, demand)
        insort(rooms, (rooms.pop(tightest) if tightest < len(rooms) else capacity) - demand)
    return max(len(rooms), 1)
