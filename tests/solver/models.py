"""Small models: on a line, to be worked by hand, or drawn at random."""

from itertools import combinations_with_replacement, pairwise

import numpy as np

from app.solver import (
    Model,
    Order,
    SearchOptions,
    Stop,
    StopRef,
    Vehicle,
    build_instance,
    run_search,
    schedule_tour,
)
from app.solver.model.layout import stops_at

LINE = abs(np.arange(101.0) - np.arange(101.0)[:, None])


def on_line(orders, vehicles=None, **fields):
    """Place n is at n, and travel takes as long as the gap."""
    return Model([LINE], vehicles or [Vehicle(start=0)], orders, metric=True, **fields)


def pair(pickup, delivery, **fields):
    stops = (stop if isinstance(stop, Stop) else Stop(stop) for stop in (pickup, delivery))
    return Order(*stops, **fields)


def drawn(seed, orders, vehicles=1, width=200, vehicle=None, **fields):
    """Pairs in a square. The windows lie round the visits of one tour, so that it is valid."""
    generator = np.random.default_rng(seed)
    points = generator.uniform(0, 100, (2 * orders + 1, 2))
    times = np.linalg.norm(points[:, None] - points, axis=2)
    legs = [times[leg] for leg in pairwise(range(len(points)))]
    stops = [
        Stop(place, ((arrival - early, arrival + late),))
        for place, arrival in enumerate(np.cumsum(legs), 1)
        for early, late in [generator.uniform(0, width, 2)]
    ]
    pairs = [Order(*stops[first : first + 2], (1.0,)) for first in range(0, len(stops), 2)]
    fleet = [Vehicle(start=0, **{"capacity": (3.0,)} | (vehicle or {}))] * vehicles
    return Model([times], fleet, pairs, dimensions=1, metric=True, **fields)


def tour(text):
    """In "+0 -0", order 0 is picked up and delivered."""
    kinds = {"+": "pickup", "-": "delivery"}
    return [StopRef(int(word[1:]), kinds[word[0]]) for word in text.split()]


def run(model, max_iterations=500, hint=None, **options):
    options = SearchOptions(max_iterations=max_iterations, **options)
    return run_search(build_instance(model), options, hint=hint)


def schedules(model, tours):
    instance = build_instance(model)
    return [schedule_tour(instance, index, stops) for index, stops in enumerate(tours) if stops]


def travel(model, tours):
    return sum(schedule.travel_cost for schedule in schedules(model, tours))


def stop_count(model):
    return sum(bool(order.pickup) + bool(order.delivery) for order in model.orders)


def is_whole_and_valid(model, tours):
    events = [event for schedule in schedules(model, tours) for event in schedule.events]
    is_whole = len({stop for stops in tours for stop in stops}) == stop_count(model)
    return is_whole and not any(event.violations for event in events)


def insertions(instance, vehicle, stops, order):
    """Every tour with the order added, by the two positions."""
    first, last = instance.orders[["first", "last"]][order]
    new = stops_at(instance, np.arange(first, last + 1))
    locked = instance.vehicles["locked_count"][vehicle]
    for positions in combinations_with_replacement(range(locked, len(stops) + 1), len(new)):
        tour = list(stops)
        for position, stop in reversed(list(zip(positions, new, strict=True))):
            tour.insert(position, stop)
        yield (positions[0], positions[-1]), tour
