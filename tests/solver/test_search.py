from itertools import pairwise

import pytest

from app.solver import Objective, SearchOptions, build_instance, run_search
from app.solver.control import budget
from app.solver.lns import builder
from app.solver.search import threads
from tests.solver.models import drawn, is_whole_and_valid, run, travel

MODELS = {
    "one tour": drawn(1, 30, width=2000),
    "makespan": drawn(2, 30, width=600, objective=Objective.MAKESPAN),
    "fleet": drawn(3, 40, vehicles=8, vehicle={"fixed_cost": 500.0, "max_stops": 20}),
    "overbooked": drawn(4, 14, vehicles=2, vehicle={"max_travel_time": 300.0}, may_drop=True),
    "overbooked tour": drawn(5, 14, vehicle={"shift": (0.0, 600.0)}, may_drop=True),
}
each_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
each_algorithm = pytest.mark.parametrize("algorithm", ["auto", "nrpa"])


@each_model
@each_algorithm
@pytest.mark.parametrize("threads", [1, 2])
def test_the_course_of_a_search_does_not_depend_on_its_slices(
    model, algorithm, threads, monkeypatch
):
    def search_in_slices(seconds):
        monkeypatch.setattr(budget, "SLICE", seconds)
        outcome = run(model, 2500, algorithm=algorithm, threads=threads, seed=7)
        return outcome.tours, outcome.iterations, outcome.rollouts

    assert search_in_slices(0.0) == search_in_slices(1.0)


def test_seeds_differ():
    assert run(MODELS["fleet"], 10, seed=1).tours != run(MODELS["fleet"], 10, seed=2).tours


@each_model
@each_algorithm
def test_it_stops_at_the_limit_on_iterations(model, algorithm):
    outcome = run(model, 101, algorithm=algorithm, threads=2)
    assert (outcome.iterations, outcome.stopped_by) == (101, "max_iterations")


@each_algorithm
@pytest.mark.parametrize("name", ["one tour", "fleet"])
def test_a_search_cancelled_at_once_still_gives_every_order(name, algorithm):
    model, options = MODELS[name], SearchOptions(time_limit=3600, algorithm=algorithm)
    outcome = run_search(build_instance(model), options, should_stop=lambda: True)
    assert outcome.stopped_by == "cancel"
    assert sum(map(len, outcome.tours)) == 2 * len(model.orders)


@each_algorithm
def test_no_order_is_dropped_for_want_of_time_while_a_vehicle_stands_idle(algorithm, monkeypatch):
    monkeypatch.setattr(builder, "GRACE", 0.0)
    model = drawn(1, 40, vehicles=40, may_drop=True)
    options = SearchOptions(time_limit=1e-9, algorithm=algorithm)
    assert is_whole_and_valid(model, run_search(build_instance(model), options).tours)


def test_each_report_is_better_than_the_last(monkeypatch):
    for name in "FIRST_REPORT", "REPORT_INTERVAL":
        monkeypatch.setattr(threads, name, 0.0)
    monkeypatch.setattr(threads, "REPORT_SHARE", 1e9)
    model, reports = drawn(1, 40, vehicles=5, width=2000), []
    options = SearchOptions(max_iterations=3000)
    run_search(build_instance(model), options, on_improvement=reports.append)
    costs = [travel(model, report.tours) for report in reports]
    assert len(costs) > 2
    assert all(later < earlier for earlier, later in pairwise(costs))


def test_without_limits_it_ends_once_nothing_improves(monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", (3600.0, 3600.0))
    model = drawn(1, 5, vehicles=2)
    outcome = run(model, None)
    assert outcome.stopped_by == "no_improvement"
    assert is_whole_and_valid(model, outcome.tours)


def test_a_failing_callback_stops_every_thread():
    def fail(progress):
        raise LookupError

    options = SearchOptions(time_limit=3600, threads=2)
    with pytest.raises(LookupError):
        run_search(build_instance(MODELS["fleet"]), options, on_progress=fail)
