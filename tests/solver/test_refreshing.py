import numpy as np
import pytest

from app.solver.editing import restore, take_snapshot
from app.solver.instance import build_instance
from app.solver.plan import new_plan
from app.solver.rebuilding.annealing import anneal
from app.solver.rebuilding.workshop import new_workshop
from app.solver.score import new_snapshot
from app.solver.sequences import follow_hint
from tests.solver.models import drawn, run


@pytest.mark.parametrize("vehicles", [1, 4])
@pytest.mark.parametrize("width", [200, 2000])
def test_a_plan_after_many_changes_is_as_if_worked_out_afresh(vehicles, width):
    model = drawn(1, 30, vehicles, width)
    instance = build_instance(model)
    shop = new_workshop(instance, np.random.default_rng(1))
    shop.state["temperature"], shop.state["cooling"] = 50, 1
    restore(instance, shop.plan, follow_hint(instance, run(model, 10).tours))
    edited, fresh, snapshot = shop.plan, new_plan(instance), new_snapshot(instance)

    for _ in range(30):
        anneal(instance, shop, new_snapshot(instance), 10)
        take_snapshot(instance, edited, snapshot)
        restore(instance, fresh, snapshot)
        assert np.array_equal(edited.loads, fresh.loads)
        assert np.array_equal(edited.position_of, fresh.position_of)
        for vehicle, size in enumerate(snapshot.sizes):
            assert edited.tours["cost"][vehicle] == pytest.approx(fresh.tours["cost"][vehicle])
            for field in "departure", "latest", "busy":
                expected = pytest.approx(fresh.visits[field][vehicle, : size + 2])
                assert edited.visits[field][vehicle, : size + 2] == expected
