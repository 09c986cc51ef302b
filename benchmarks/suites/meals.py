"""Real days of meal deliveries, replayed over HTTP, against a dispatcher's rule of thumb."""

from collections.abc import Iterator, Mapping
from functools import partial
from math import inf
from pathlib import Path
from statistics import fmean

from app.formats.meals import read_meals
from app.replay.day import Day
from app.replay.outcome import Tally
from app.replay.playing import planning_times, play
from app.schema.limits import Limits
from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Data
from benchmarks.reporting.tables import table
from benchmarks.solvers.dispatch_rules import first_to_deliver, travel, work
from benchmarks.solvers.tourwright import post, serving

SUBJECT = "live/meals"
INTERVAL = 300
OPTIONS = {"time_limit": 0.1, "seed": 1}
TOLERANCE = 1e-4


def runs(data: Data) -> Iterator[Run]:
    for couriers in sorted(data.folder.glob("meals/*/couriers.txt"))[:: data.every]:
        yield Run(SUBJECT, couriers.parent.name, partial(_replay, couriers.parent), 60, alone=True)


def _replay(folder: Path) -> Json:
    data = read_meals(folder)
    day = Day(data | {"vehicles": data["vehicles"][::2], "options": OPTIONS}, Limits())
    times, tally = planning_times(day, INTERVAL), Tally(day)
    with serving() as service:
        for solution in play(day, times, {}, partial(post, service, "/v1/solve")):
            tally.add(solution)
    outcome, request = tally.outcome(), day.request_at(inf)
    placed = {order["id"]: order["placed_at"] for order in data["orders"]}
    known = {order: next(t for t in times if t >= at) for order, at in placed.items()}

    def mean_wait(starts: Mapping[str, float]) -> float:
        return fmean(starts[order] - at for order, at in placed.items()) / 60

    by_rule, rule_overtime = first_to_deliver(request, known)
    return {
        "orders": len(placed),
        "couriers": len(request["vehicles"]),
        "wait": mean_wait(driven_deliveries(request, outcome.solution, known)),
        "rule": mean_wait(by_rule),
        "rule_at_once": mean_wait(first_to_deliver(request, placed)[0]),
        "overtime": (outcome.overtime or 0) / 60,
        "rule_overtime": rule_overtime / 60,
        "moved": outcome.moved,
    }


def driven_deliveries(
    request: Json, solution: Json, known: Mapping[str, float]
) -> dict[str, float]:
    """When each delivery starts. Raises unless the whole day can have been driven as it says."""
    orders = {order["id"]: order for order in request["orders"]}
    vehicles = {vehicle["id"]: vehicle for vehicle in request["vehicles"]}
    starts: dict[str, float] = {}
    for tour in solution["tours"]:
        vehicle, aboard = vehicles[tour["vehicle"]], set[str]()
        place, free = vehicle["start"], vehicle["shift"][0]
        for stop in tour["stops"][1:]:
            name, kind = stop["order"], stop["type"]
            asked = orders[name][kind]
            arrival = max(free, known[name]) + travel(place, asked["location"], request["speed"])
            if stop["start"] + TOLERANCE < max(arrival, asked["time_windows"][0][0] or 0):
                raise AssertionError(f"the {kind} of {name} starts too early")
            if name in starts or (name in aboard) != (kind == "delivery"):
                raise AssertionError(f"the {kind} of {name} is out of turn")
            aboard ^= {name}
            if kind == "delivery":
                starts[name] = stop["start"]
            place, free = asked["location"], stop["start"] + work(asked, place)
    if lost := orders.keys() - starts.keys():
        raise AssertionError(f"{len(lost)} orders are not delivered")
    return starts


def report(results: Results, images: Path) -> dict[str, str]:
    header = ["Day", "Orders", "Couriers", "Mean wait", "The rule", "The rule at once"]
    header += ["Overtime", "The rule's", "Changes of courier"]
    lines = [
        [row["file"], *(["failed"] * (len(header) - 1) if "error" in row else _cells(row))]
        for row in results.of(SUBJECT)
    ]
    return {"meals": table(header, sorted(lines))}


def _cells(row: Json) -> list[object]:
    rules = (
        f"{row[rule]:.1f} min ({row['wait'] / row[rule] - 1:+.0%})"
        for rule in ("rule", "rule_at_once")
    )
    overtimes = (f"{row[key]:,.0f} min" for key in ("overtime", "rule_overtime"))
    wait = f"{row['wait']:.1f} min"
    return [row["orders"], row["couriers"], wait, *rules, *overtimes, row["moved"]]
