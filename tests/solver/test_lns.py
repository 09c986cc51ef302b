from dataclasses import replace

import pytest

from app.solver import Stop, Vehicle, build_instance
from app.solver.control import budget
from app.solver.lns import population
from app.solver.plan.snapshots import score_in, tours_in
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


def test_crossed_plans_are_valid_and_repeat_under_narrow_windows(monkeypatch):
    children, cross = [], population.Population._crossed

    def noting(*arguments):
        children.append(cross(*arguments))
        return children[-1]

    monkeypatch.setattr(population.Population, "_crossed", noting)
    model = drawn(1, 40, vehicles=4, width=150)
    tours = run(model, 20_000).tours
    instance = build_instance(model)
    assert len(children) > 5
    assert all(is_whole_and_valid(model, tours_in(instance, child)) for child in children)
    assert travel(model, tours) <= min(score_in(child).cost for child in children) + 1e-6
    monkeypatch.setattr(budget, "SLICE", 0.0001)
    assert run(model, 20_000).tours == tours
