"""One problem with each rule added in turn, so that it binds."""

from collections.abc import Iterable
from math import dist
from statistics import median, quantiles

from benchmarks.checker.travel import Json
from benchmarks.problems.derived import LATENESS_RATE

PLAIN = "plain"
LIMITS = ["max_ride_time", "max_distance", "max_duration", "max_travel_time", "max_stops"]
RULES = [*LIMITS, "breaks", "rests", "lateness"]

LUNCH_SHARE = 1 / 16  # of the shift: half an hour in eight hours
LUNCH_WINDOW = (0.4, 0.6)  # shares of the shift
REST_SHARE = 1 / 6  # of the driving before it: 45 minutes after four and a half hours


def with_each_rule(request: Json, solution: Json) -> dict[str, Json]:
    """A quarter of the solution's tours or rides break each limit, and its median tour is due a
    rest. Lateness is cheap enough to be worth it. Travel is on straight lines.
    """
    tours = solution["tours"]
    opens, closes = request["vehicles"][0]["shift"]
    window = [opens + share * (closes - opens) for share in LUNCH_WINDOW]
    driving = median(tour["travel_time"] for tour in tours) / 2
    values = {
        "rests": [{"after_driving": driving, "duration": REST_SHARE * driving}],
        "breaks": [{"duration": LUNCH_SHARE * (closes - opens), "time_windows": [window]}],
        "max_ride_time": _upper_quartile(ride for tour in tours for ride in _rides(tour)),
        **{
            f"max_{figure}": _upper_quartile(tour[figure] for tour in tours)
            for figure in ("distance", "duration", "travel_time")
        },
        # Counts tie, so the quartile itself might bind no tour.
        "max_stops": int(_upper_quartile(2 * len(_rides(tour)) for tour in tours)) - 1,
    }
    requests = {rule: _with(request, rule, value) for rule, value in values.items()}
    requests["lateness"] = request | {"lateness": {"cost": LATENESS_RATE}}
    for order in requests["max_ride_time"]["orders"]:
        order["max_ride_time"] = max(order["max_ride_time"], _shortest_ride(order))
    return {PLAIN: request} | requests


def _with(request: Json, rule: str, value: object) -> Json:
    owners = "orders" if rule == "max_ride_time" else "vehicles"
    return request | {owners: [owner | {rule: value} for owner in request[owners]]}


def _upper_quartile(values: Iterable[float]) -> float:
    return quantiles(values, n=4, method="inclusive")[-1]


def _rides(tour: Json) -> list[float]:
    left = {stop["order"]: stop["departure"] for stop in tour["stops"] if stop["type"] == "pickup"}
    deliveries = (stop for stop in tour["stops"] if stop["type"] == "delivery")
    return [stop["start"] - left[stop["order"]] for stop in deliveries]


def _shortest_ride(order: Json) -> float:
    """A limit below this would leave the problem without a valid plan."""
    pickup, delivery = order["pickup"], order["delivery"]
    direct = dist(*((stop["location"]["x"], stop["location"]["y"]) for stop in (pickup, delivery)))
    leaves_by = pickup["time_windows"][0][1] + pickup["service"]
    return float(max(direct, delivery["time_windows"][0][0] - leaves_by))
