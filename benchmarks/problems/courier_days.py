"""Seeded days of a courier in a town, in metres and seconds, with orders that come in later."""

import random

from benchmarks.checker.travel import Json

HOUR = 3600
SIDE = 12_000
SPEED = 7
OPENS, CLOSES = 8 * HOUR, 18 * HOUR
ORDERS_PER_VEHICLE = 12
CAPACITY, LARGEST_AMOUNT = 100, 10
SERVICE = 300
DEPOT = {"x": SIDE // 2, "y": SIDE // 2}
CENTRE = {"lat": 52.5, "lon": 13.4}
REACH = 0.15  # degrees
DELIVERIES_PER_VEHICLE = 10


def courier_day(orders: int, seed: int) -> Json:
    """Every second order is loaded at the depot. The others are pairs."""
    rng = random.Random(f"day {orders} {seed}")
    vehicle = {"start": DEPOT, "end": DEPOT, "shift": [OPENS, CLOSES], "capacity": CAPACITY}
    items = [_pair(rng, f"o{number}", OPENS) for number in range(orders)]
    for item in items[::2]:
        del item["pickup"]
    return {
        "speed": SPEED,
        "vehicles": [{"id": f"v{n}", **vehicle} for n in range(orders // ORDERS_PER_VEHICLE)],
        "orders": items,
    }


def delivery_day(stops: int) -> Json:
    """Deliveries from one depot, by latitude and longitude. Every second one has a window."""
    rng = random.Random(f"deliveries {stops}")

    def order(number: int) -> Json:
        place = {axis: round(at + rng.uniform(-REACH, REACH), 6) for axis, at in CENTRE.items()}
        stop: Json = {"location": place, "service": SERVICE}
        if number % 2:
            opens = rng.randrange(OPENS, CLOSES - 3 * HOUR, HOUR)
            stop["time_windows"] = [[opens, opens + 3 * HOUR]]
        return {"id": f"o{number}", "amount": rng.randint(1, LARGEST_AMOUNT), "delivery": stop}

    vehicle = {"start": CENTRE, "end": CENTRE, "shift": [OPENS, CLOSES], "capacity": 2 * CAPACITY}
    return {
        "vehicles": [{"id": f"v{n}", **vehicle} for n in range(stops // DELIVERIES_PER_VEHICLE)],
        "orders": [order(number) for number in range(stops)],
    }


def new_order(name: str, now: float, seed: int) -> Json:
    return _pair(random.Random(f"order {name} {seed}"), name, now)


def _pair(rng: random.Random, name: str, earliest: float) -> Json:
    """Two hours for the pickup, and three for the delivery from an hour after those begin."""
    ready = rng.randint(int(earliest), CLOSES - 5 * HOUR)
    return {
        "id": name,
        "amount": rng.randint(1, LARGEST_AMOUNT),
        "pickup": _stop(rng, ready, ready + 2 * HOUR),
        "delivery": _stop(rng, ready + HOUR, ready + 4 * HOUR),
    }


def _stop(rng: random.Random, opens: int, closes: int) -> Json:
    location = {"x": rng.randint(0, SIDE), "y": rng.randint(0, SIDE)}
    return {"location": location, "time_windows": [[opens, closes]], "service": SERVICE}
