"""What holds for the largest problems, and which of them are refused."""

import tracemalloc
from datetime import datetime

import pytest

from app.planning import early_start
from app.planning.translation import Translation
from app.settings import Settings
from benchmarks.problems.courier_days import delivery_day
from tests.support import live, solving
from tests.support.line import (
    faults,
    on_the_day,
    order,
    problem,
    read,
    reasons,
    stop,
    van,
    worked_out,
)

TOWN = [{"lat": 52.5, "lon": 13.4 + n / 100} for n in range(3)]


def in_town(**fields):
    orders = order("A", delivery=TOWN[1]), order("B", delivery=TOWN[2])
    return problem(*orders, vehicles=[van(start=TOWN[0])], **fields)


def test_lines_count_against_no_limit_on_cells():
    traffic = [{"from": 0, "speed_factor": 0.5}]
    assert len(read(problem(order("A", 1, 2), traffic=traffic), max_matrix_cells=1).orders) == 1
    assert len(read(in_town(traffic=traffic), max_matrix_cells=1).orders) == 2


def test_a_router_refuses_more_places_than_its_matrices_may_have():
    assert len(read(in_town(), has_router=True, max_matrix_cells=18).orders) == 2
    assert faults(read, in_town(), has_router=True, max_matrix_cells=17) == {
        "/orders": "3 places and 1 profile(s) need 18 matrix cells; the limit is 17 "
        "(TOURWRIGHT_MAX_MATRIX_CELLS). The street router can serve 2 places here."
    }


@pytest.mark.parametrize("setting", ["osrm_url", "valhalla_url"])
def test_the_limits_know_of_either_router(setting):
    assert Settings(**{setting: "http://localhost:5000"}).sync_limits.has_router
    assert not Settings().job_limits.has_router


def test_a_network_refuses_more_places_than_its_matrices_may_have():
    request = problem(
        order("A", delivery={"node": "b"}),
        vehicles=[van(start={"node": "a"})],
        network={"edges": [{"from": "a", "to": "b", "duration": 1}]},
    )
    assert "`network` can serve 1 places" in faults(read, request, max_matrix_cells=7)["/orders"]


def test_nrpa_alone_is_refused_where_its_policies_would_not_fit():
    request = problem(*(order(n, 1, 2) for n in range(4730)), options={"algorithm": "nrpa"})
    assert "for 9460 stops" in faults(read, request)["/options/algorithm"]


def test_legs_are_rounded_before_the_speed_divides_them():
    request = problem(order("A", 2.5, 3.9), round_legs=True, speed=2)
    [tour] = worked_out(request, van="+A -A")["tours"]
    assert (tour["distance"], tour["travel_time"]) == (3 + 1, 2)
    assert solving.solve(request)["cost"] == 2
    assert "x/y" in faults(read, in_town(round_legs=True))["/round_legs"]


@pytest.mark.parametrize("opens", ["09:00", None])
def test_a_bound_on_the_legs_starts_no_shift_later_than_the_legs_do(opens, monkeypatch):
    window = on_the_day(opens, "10:00")
    rests = [{"after_driving": 500, "duration": 60}]
    request = problem(
        order("A", stop(900), stop(-2000, window)),
        order("B", delivery=stop(3000, window, service=600)),
        vehicles=[van("near"), van("far", start=-4000, speed_factor=0.5, rests=rests)],
    )
    exact = [vehicle.shift[0] for vehicle in Translation(read(request)).model.vehicles]
    monkeypatch.setattr(early_start, "_MOST_LEGS", 0)
    rough = [vehicle.shift[0] for vehicle in Translation(read(request)).model.vehicles]
    assert all(bound < start for bound, start in zip(rough, exact, strict=True))
    assert solving.solve(request)["feasible"]


def with_open_shifts(stops):
    """Each vehicle has its own start and skills, and a tenth of the orders fit on none."""
    request = delivery_day(stops) | {"on_infeasible": "drop"}
    for number, (vehicle, item) in enumerate(
        zip(request["vehicles"], request["orders"][::10], strict=True)
    ):
        vehicle |= {"start": item["delivery"]["location"], "shift": None, "skills": [number % 7]}
        item["amount"] = 1000
    for number, item in enumerate(request["orders"]):
        item["skills"] = [number % 7]
        item["delivery"]["time_windows"] = [on_the_day("08:00", "18:00")]
    return request


def peak_of_a_day(stops):
    """Bytes, from the morning's plan to a quote at noon."""
    request = with_open_shifts(stops)
    orders = [item for item in request["orders"] if item["amount"] < 1000]
    by_skill = [[item for item in orders if item["skills"] == [skill]] for skill in range(7)]
    tours = [
        {
            "vehicle": vehicle["id"],
            "stops": [
                {"type": "delivery", "order": item["id"]}
                for item in by_skill[number % 7][number // 7 * 10 :][:10]
            ],
        }
        for number, vehicle in enumerate(request["vehicles"])
    ]
    new = order("new", TOWN[0], TOWN[1])
    tracemalloc.start()
    try:
        plan = solving.evaluate(request, tours)
        [quote] = live.quotes(live.live(request, plan, *on_the_day("08:30")), new)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert list(reasons(plan).values()).count("capacity") == stops // 10
    assert datetime.fromisoformat(quote["tour"]["stops"][-1]["arrival"]).hour >= 8
    return peak


@pytest.mark.slow
def test_memory_grows_as_the_problem_does():
    peak_of_a_day(100)  # whatever is loaded or compiled at first use
    assert peak_of_a_day(6000) < 8 * peak_of_a_day(1000)
