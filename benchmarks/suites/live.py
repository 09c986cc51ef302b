"""A day under way, over HTTP: what one new order changes, a short search, and quotes."""

import time
from collections.abc import Iterator
from math import inf, isclose
from pathlib import Path
from statistics import fmean, median

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.courier_days import HOUR, OPENS, courier_day, new_order
from benchmarks.problems.datasets import Data
from benchmarks.reporting.tables import Figure, duration, figure_table, median_and_longest, percent
from benchmarks.servers.service import Service
from benchmarks.solvers.dispatch_rules import least_extra_travel
from benchmarks.solvers.tourwright import is_complete, post, serving

SEEDS = (1, 2, 3)  # a day for each
SMALL, LARGE = 120, 500  # orders
MORNING_SECONDS = {SMALL: 1, LARGE: 3}
ARRIVALS = [OPENS + HOUR * (half - 1) / 2 for half in range(10)]  # from 07:30 to 12:00
ARRIVAL_SECONDS = 0.5
NOW = OPENS + HOUR + 0.5  # no stop is left at a half second, so none is in doubt
NEW_ORDERS = 10
SHORT, LONG = 0.3, 10
QUOTES = 10  # for each day
SLOTS = [[OPENS + HOUR * hour, OPENS + HOUR * (hour + 1)] for hour in range(2, 10)]


def runs(data: Data) -> Iterator[Run]:
    yield Run("live/changes", "", _changes, 25, alone=True)
    yield Run("live/again", "", _again, 45, alone=True)
    yield Run("live/quotes", "", _quotes, 45, alone=True)


def _solve(service: Service, request: Json, seconds: float) -> Json:
    solution = post(service, "/v1/solve", request | {"options": {"seed": 1, "time_limit": seconds}})
    if not is_complete(solution):
        raise AssertionError("a plan breaks a rule or leaves an order out")
    return solution


def _mornings(service: Service, orders: int, seconds: float) -> Iterator[tuple[int, Json, Json]]:
    for seed in SEEDS:
        request = courier_day(orders, seed)
        yield seed, request, _solve(service, request, seconds)


def _later(request: Json, plan: Json, now: float, *new: Json) -> Json:
    live = {"now": now, "tours": plan["tours"]}
    return request | {"orders": [*request["orders"], *new], "live": live}


def _changes() -> Json:
    """Each order meets the morning's plan. The moves are counted from the tours themselves."""

    def vehicles(plan: Json) -> set[tuple[str, str]]:
        stops = ((stop, tour) for tour in plan["tours"] for stop in tour["stops"])
        return {(stop["order"], tour["vehicle"]) for stop, tour in stops if "order" in stop}

    moved = []
    with serving() as service:
        for seed, request, plan in _mornings(service, SMALL, MORNING_SECONDS[SMALL]):
            for now in ARRIVALS:
                later = _later(request, plan, now, new_order(f"new{now:.0f}", now, seed))
                moved.append(
                    len(vehicles(plan) - vehicles(_solve(service, later, ARRIVAL_SECONDS)))
                )
    return {"moved": moved}


def _again() -> Json:
    gaps, walls = [], []
    with serving() as service:
        for seed, request, plan in _mornings(service, LARGE - NEW_ORDERS, MORNING_SECONDS[LARGE]):
            new = (new_order(f"new{number}", NOW, seed) for number in range(NEW_ORDERS))
            later = _later(request, plan, NOW, *new)
            began = time.perf_counter()
            short = _solve(service, later, SHORT)
            walls.append(round(time.perf_counter() - began, 4))
            gaps.append(round(100 * (short["cost"] / _solve(service, later, LONG)["cost"] - 1), 4))
    return {"gaps": gaps, "walls": walls}


def _quotes() -> Json:
    walls, equal, offered = [], 0, 0
    with serving() as service:
        for seed, request, plan in _mornings(service, LARGE, MORNING_SECONDS[SMALL]):
            for number in range(QUOTES):
                order = new_order(f"new{number}", NOW, seed)
                body = _later(request, plan, NOW) | {"quote": {"order": order, "slots": SLOTS}}
                answer = service.client.post("/v1/quotes", json=body).raise_for_status()
                walls.append(round(answer.elapsed.total_seconds(), 4))
                for slot, quote in zip(SLOTS, answer.json()["quotes"], strict=True):
                    asked = order | {"delivery": order["delivery"] | {"time_windows": [slot]}}
                    least = least_extra_travel(request, plan["tours"], NOW, asked)
                    cost = inf if quote["vehicle"] is None else quote["extra_cost"]
                    equal += isclose(cost, least, abs_tol=1e-3)
                    offered += cost < inf
    return {"walls": walls, "equal": equal, "offered": offered}


def report(results: Results, images: Path) -> dict[str, str]:
    return {"live": figure_table(results, _FIGURES)}


_FIGURES: list[Figure] = [
    (
        f"One new order in a day of {SMALL}: others that change vehicle, median (most) of "
        f"{len(SEEDS) * len(ARRIVALS)}",
        "live/changes",
        lambda row: f"{median(row['moved']):g} ({max(row['moved'])})",
    ),
    (
        f"{LARGE} orders: the cost after {SHORT} s above that after {LONG} s, mean (worst)",
        "live/again",
        lambda row: f"{percent(fmean(row['gaps']))} ({percent(max(row['gaps']))})",
    ),
    (
        f"The longest of those requests of {SHORT} s",
        "live/again",
        lambda row: duration(max(row["walls"])),
    ),
    (
        f"A quote of {len(SLOTS)} slots at {LARGE} orders, "
        f"median (longest) of {len(SEEDS) * QUOTES}",
        "live/quotes",
        lambda row: median_and_longest(row["walls"]),
    ),
    (
        "Slots at the cost found by trying every insertion, or rightly refused",
        "live/quotes",
        lambda row: f"{row['equal']} of {len(SLOTS) * len(row['walls'])}; {row['offered']} offered",
    ),
]
