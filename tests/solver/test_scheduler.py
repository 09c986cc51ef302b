"""Work on many tours or orders at once gives what work on each alone does."""

import random

import pytest

from app.planning.translation import Translation
from app.solver import (
    Scheduler,
    StopRef,
    Vehicle,
    build_instance,
    likeliest_tours,
    schedule_tour,
)
from tests.properties.rich_problems import mixed_problem
from tests.solver.models import drawn, on_line, pair
from tests.support.line import read


def test_a_tour_leaves_nothing_behind_for_the_next():
    for seed in range(60):
        problem, draw = read(mixed_problem(seed, most_stops=8)), random.Random(seed)
        instance = build_instance(Translation(problem).model)
        scheduler, orders = Scheduler(instance), list(enumerate(problem.orders))
        for _ in range(6):
            vehicle = draw.randrange(len(problem.vehicles))
            some = draw.sample(orders, draw.randint(0, len(orders)))
            stops = [StopRef(number, kind) for number, order in some for kind in order.stops]
            assert scheduler.schedule(vehicle, stops) == schedule_tour(instance, vehicle, stops)


def test_a_scheduler_makes_room_for_a_long_tour():
    scheduler = Scheduler(build_instance(drawn(1, 100)))
    for count in 2, 100, 3:
        stops = [StopRef(order, kind) for order in range(count) for kind in ("pickup", "delivery")]
        visited = [(event.index, event.type) for event in scheduler.schedule(0, stops).events]
        assert visited[1:-1] == stops


@pytest.mark.parametrize("capacities", [(2, 5, 3), (5, 3, 2), (2, 3, 5)])
def test_the_likeliest_vehicle_is_the_one_that_holds_most(capacities):
    fleet = [Vehicle(start=0, capacity=(capacity,)) for capacity in capacities]
    model = on_line([pair(1, 2, amount=(9,)), pair(1, 2, amount=(4,))], fleet, dimensions=1)
    heavy, light = likeliest_tours(build_instance(model), [0, 1])
    assert heavy == (capacities.index(5), [(0, "pickup"), (0, "delivery")], False)
    assert light == (capacities.index(5), [(1, "pickup"), (1, "delivery")], True)
