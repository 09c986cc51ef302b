"""Problems whose plans can be worked out by hand, and one that is merely large."""

import random

from tests.support.line import order, problem, van

BRIEFLY = {"seed": 1, "max_iterations": 50}


def stop(x, y=0, **rest):
    return {"location": {"x": x, "y": y}, **rest}


def along_a_road():
    """The only valid tour goes from left to right. A's delivery is at the map's centre."""
    return {
        "vehicles": [
            {"id": "van", "start": {"x": 0, "y": 0}, "capacity": 10, "fixed_departure": True}
        ],
        "orders": [
            {
                "id": "A",
                "amount": 5,
                "pickup": stop(20, service=5),
                "delivery": stop(50, time_windows=[[70, 80]], service=5),
            },
            {"id": "B", "delivery": stop(100, time_windows=[[120, 130]], service=5)},
        ],
        "options": {"seed": 1},
    }


def east_and_west(**fields):
    """East serves A, B and C, at 110, 120 and 130, and west serves W. The cost is 30 + 10."""
    orders = [
        order(name, delivery=x) for name, x in {"A": 110, "B": 120, "C": 130, "W": 10}.items()
    ]
    fleet = [van("east", 100), van("west", 0), van("spare", 300)]
    return problem(*orders, vehicles=fleet, options=BRIEFLY) | fields


def scattered(orders, vehicles, **options):
    chance = random.Random(1)

    def anywhere():
        return stop(chance.randrange(1000), chance.randrange(1000), service=5)

    return {
        "vehicles": [{"id": f"van-{n}", "start": {"x": 0, "y": 0}} for n in range(vehicles)],
        "orders": [
            {"id": f"order-{n}", "pickup": anywhere(), "delivery": anywhere()}
            for n in range(orders)
        ],
        "options": {"seed": 1, **options},
    }


def across_town():
    """From south-west to north-east, so a straight leg runs through the map's centre."""
    return {
        "vehicles": [{"id": "bike", "start": {"lat": 52.50, "lon": 13.40}}],
        "orders": [{"id": "A", "delivery": {"location": {"lat": 52.52, "lon": 13.43}}}],
        "options": BRIEFLY,
    }
