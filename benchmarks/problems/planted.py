"""Random problems that are known to have a valid plan, because one was planted in them."""

import math
import random

from benchmarks.checker.travel import Json

SIDE = 100
CAPACITY = 150
LARGEST_AMOUNT = 30
WIDEST_TIGHT = 400


def plant(orders: int, width: int, *, vehicles: int = 1, seed: int = 0) -> Json:
    """Drives random valid tours, and opens each window up to `width` either side of the arrival."""
    rng = random.Random(f"{orders} {width} {vehicles} {seed}")
    depot = _point(rng)
    items: list[Json] = [
        {"id": f"o{index}", "amount": rng.randint(1, LARGEST_AMOUNT)} for index in range(orders)
    ]
    shuffled = rng.sample(items, orders)
    for vehicle in range(vehicles):
        _drive(rng, depot, shuffled[vehicle::vehicles], width)
    return {
        "vehicles": [
            {"id": f"v{index}", "start": depot, "capacity": CAPACITY} for index in range(vehicles)
        ],
        "orders": items,
        "objective": "makespan" if vehicles == 1 and width <= WIDEST_TIGHT else "distance",
    }


def _drive(rng: random.Random, here: Json, waiting: list[Json], width: int) -> None:
    """Gives each waiting order its two stops."""
    aboard: list[Json] = []
    time = 0.0
    while waiting or aboard:
        fits = waiting and sum(order["amount"] for order in [*aboard, waiting[-1]]) <= CAPACITY
        if fits and (not aboard or rng.random() < 0.5):
            kind, order = "pickup", waiting.pop()
            aboard.append(order)
        else:
            kind, order = "delivery", aboard.pop(rng.randrange(len(aboard)))
        there = _point(rng)
        time += math.hypot(there["x"] - here["x"], there["y"] - here["y"])
        opens = max(0, math.floor(time) - rng.randint(0, width))
        closes = math.ceil(time) + rng.randint(0, width)
        order[kind] = {"location": there, "time_windows": [[opens, closes]]}
        here = there


def _point(rng: random.Random) -> Json:
    return {"x": rng.randint(0, SIDE), "y": rng.randint(0, SIDE)}
