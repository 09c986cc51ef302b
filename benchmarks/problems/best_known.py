"""Each set's best known costs: listed in a table, or priced from a solution's routes."""

import csv
import json
import math
import re
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from pathlib import Path

from app.formats.files import read_file
from app.formats.text.paired_nodes import VEHICLE_COST
from benchmarks.checker.rules import Rules, StopName
from benchmarks.checker.scoring import score_stops

FIRST_RELOAD: StopName = ("reload", 0)


def _listed(table: Path, key: str, name: str, column: str) -> float | None:
    rows = csv.DictReader(table.read_text().splitlines())
    return next((float(row[column]) for row in rows if row[key] == name and row[column]), None)


def published_routes(path: Path) -> list[list[str]]:
    solution = path.with_suffix(".sol").read_text("latin-1")
    return [route.split() for route in re.findall(r"^Route.*:(.*)", solution, re.MULTILINE)]


def _planted(path: Path) -> float | None:
    return _listed(path.with_name("best_known.csv"), "name", path.stem, "cost")


def _tsptw(path: Path) -> float | None:
    return _listed(path.parent.with_name("best_known.csv"), "file", path.name, "travel_cost")


def _pdtsp(path: Path) -> float:
    return float(json.loads(path.with_suffix(".sol").read_text())["cost"])


def _li_lim(path: Path) -> float:
    """A solution file has only the routes."""
    rows = [line.split() for line in path.read_text().strip().splitlines()[1:]]
    points = {node: (float(x), float(y)) for node, x, y, *_ in rows}
    routes = published_routes(path)
    legs = [leg for route in routes for leg in pairwise(["0", *route, "0"])]
    return VEHICLE_COST * len(routes) + sum(math.dist(points[a], points[b]) for a, b in legs)


def _city(path: Path) -> float | None:
    table, name = path.with_name("best_known.csv"), path.name.partition(".")[0]
    vehicles, minutes = (_listed(table, "name", name, key) for key in ("vehicles", "minutes"))
    return VEHICLE_COST * vehicles + minutes if vehicles and minutes else None


def _dial_a_ride(path: Path) -> float | None:
    return _listed(path.with_name("best_known.csv"), "name", path.stem, "distance")


def _traffic(path: Path) -> float | None:
    """Only a proved optimum counts."""
    rows = csv.DictReader(path.with_name("best_known.csv").read_text().splitlines())
    optima = {row["name"]: float(row["duration"]) for row in rows if row["kind"] == "optimal"}
    return optima.get(path.stem)


@cache
def _vrplib(path: Path) -> float:
    """The checker prices the routes, since solution files state their costs on several scales."""
    if path.parent.name == "XXL":  # these state it in whole units, and take long to price
        return float(re.findall(r"^Cost (\d+)", path.with_suffix(".sol").read_text(), re.M)[0])
    rules, cost = Rules(read_file(path)), 0.0
    visits = [FIRST_RELOAD, *(("delivery", order) for order in rules.orders)]  # by node
    out = dict(rules.orders)
    for number, route in enumerate(published_routes(path), start=1):
        # Route k is vehicle k's. If the reader left that out, the last before it is of its type.
        vehicle = rules.vehicles[max(key for key in rules.vehicles if int(key) <= number)]
        if stops := [visits[int(node)] for node in route]:
            score = score_stops(rules, vehicle, stops)
            if score.violations:
                raise ValueError(
                    f"{path}: route {number} of its solution breaks {set(score.kinds)}"
                )
            cost += vehicle.fixed_cost + score.cost
        for _, order in set(stops) - {FIRST_RELOAD}:
            del out[order]
    return cost + sum(order.penalty or 0.0 for order in out.values())


BEST_KNOWN: dict[str, Callable[[Path], float | None]] = {
    "planted": _planted,
    "tsptw": _tsptw,
    "pdtsp": _pdtsp,
    "li-lim": _li_lim,
    "cities": _city,
    "dial-a-ride": _dial_a_ride,
    "vrplib": _vrplib,
    "traffic": _traffic,
}
