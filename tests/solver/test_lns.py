from dataclasses import replace

import pytest

from app.solver import Stop, Vehicle
from tests.solver.models import drawn, is_whole_and_valid, on_line, pair, run, tour, travel

ALONE = frozenset({"ruin_and_recreate"})


@pytest.mark.parametrize("seed", range(5))
def test_it_reaches_the_proved_optimum(seed):
    model = drawn(seed, 12, width=500)
    proved, found = run(model, 10**6), run(model, 5000, parts=ALONE)
    assert proved.proven_optimal
    assert travel(model, found.tours) == pytest.approx(travel(model, proved.tours))


@pytest.mark.parametrize("metric", [True, False])
def test_dear_vehicles_are_given_up(metric):
    model = drawn(1, 40, vehicles=10, width=100, vehicle={"fixed_cost": 10_000.0})
    model = replace(model, metric=metric)
    assert sum(map(bool, run(model, parts=frozenset()).tours)) > 1
    tours = run(model, 20_000).tours
    assert is_whole_and_valid(model, tours)
    assert sum(map(bool, tours)) == 1


def test_a_large_vehicle_is_taken_where_it_pays_only_for_several_orders():
    small = Vehicle(start=0, capacity=(1,), fixed_cost=10)
    large = Vehicle(start=0, capacity=(4,), fixed_cost=150)
    orders = [pair(0, 100, amount=(1,))] * 4
    tours = run(on_line(orders, [small] * 4 + [large], dimensions=1)).tours
    assert [len(stops) for stops in tours] == [0, 0, 0, 0, 8]


def test_one_important_order_outweighs_several_others():
    lesser = pair(Stop(10, ((10, 10),)), 20)
    important = pair(Stop(90, ((0, 90),), setup=1), Stop(80, ((0, 101),)), priority=1)
    model = on_line([lesser, lesser, important], [Vehicle(start=50)], may_drop=True)
    assert run(model).tours == [tour("+2 -2")]


def test_a_hint_is_kept_and_completed():
    model = on_line([pair(10, 20), pair(30, 40), pair(50, 60)])
    outcome = run(model, hint=[tour("+2 -2 +0 -0")], parts=frozenset({"nrpa"}), time_limit=1e-9)
    assert [stop for stop in outcome.tours[0] if stop.order != 1] == tour("+2 -2 +0 -0")
    assert (len(outcome.tours[0]), outcome.found_by) == (6, "hint")
