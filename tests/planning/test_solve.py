import json
import time

import pytest

from app.planning import translation
from app.planning.context import Context
from app.planning.solve import solve
from tests.support.line import order, problem, read, sequence, stop, stops, tours, van

BRIEFLY = {"max_iterations": 200, "seed": 1}


def solved(request, **keywords):
    solution = solve(read({"options": BRIEFLY} | request), **keywords)
    return json.loads(solution.model_dump_json())


def sequences(solution):
    return {tour["vehicle"]: sequence(tour) for tour in solution["tours"]}


def scattered(**fields):
    """Too many orders, on too many vehicles, for a proof."""
    places = [{"x": n * 37 % 101, "y": n * n % 53} for n in range(40)]
    orders = [order(n, *places[2 * n : 2 * n + 2]) for n in range(20)]
    return problem(*orders, vehicles=[van("a"), van("b", 100)], **fields)


def test_the_objective_decides_between_the_quick_and_the_short_way():
    matrix = {
        "durations": [[0, 1, 5], [5, 0, 1], [5, 5, 0]],
        "distances": [[0, 9, 2], [9, 0, 9], [9, 2, 0]],
    }
    orders = order("A", {"index": 1}), order("B", {"index": 2})
    request = problem(*orders, vehicles=[van(start={"index": 0})], matrix=matrix)
    quick, short = solved(request), solved(request | {"objective": "distance"})
    assert (sequences(quick), quick["cost"]) == ({"van": "+A +B"}, 2)
    assert (sequences(short), short["cost"]) == ({"van": "+B +A"}, 4)


def test_locks_and_bindings_hold_against_the_cost():
    orders = order("far", 90, 95), order("near", 1), order("bound", 80, vehicle="a")
    fleet = [van("a", locked=stops("+far")), van("b", 100, fixed_cost=1000)]
    assert sequences(solved(problem(*orders, vehicles=fleet))) == {"a": "+far -far +bound +near"}


def test_what_is_aboard_or_locked_is_served_late_rather_than_dropped():
    late = stop(10, [0, 5])
    orders = (
        order("aboard", delivery=late, aboard=True, vehicle="van"),
        order("locked", late),
        order("free", late),
    )
    fleet = [van(locked=stops("+locked"))]
    solution = solved(problem(*orders, vehicles=fleet, on_infeasible="drop"))
    assert sequences(solution) == {"van": "+locked -aboard"}
    assert solution["violations"]["time_window"] == 2
    assert [entry["order"] for entry in solution["unassigned"]] == ["free"]


def test_a_lock_where_no_road_leads_costs_only_its_own_order():
    matrix = {"durations": [[0, None, 1], [None, 0, None], [1, None, 0]]}
    orders = order("A", {"index": 1}), order("B", {"index": 2})
    fleet = [van(start={"index": 0}, locked=stops("+A +B"))]
    solution = solved(problem(*orders, vehicles=fleet, matrix=matrix))
    assert sequences(solution) == {"van": "+B"}
    assert solution["unassigned"][0]["reason"] == "unreachable"
    assert "'A' is locked where no road leads" in solution["warnings"][0]


def test_a_solutions_own_tours_are_a_hint_that_needs_no_repair():
    first = solved(scattered())
    second = solved(scattered(initial_tours=first["tours"], options={"max_iterations": 1}))
    assert second["warnings"] == []
    assert second["cost"] <= first["cost"]


@pytest.mark.parametrize(
    ("hint", "words"),
    [
        (tours(gone="+A -A"), "vehicles that the problem does not have: 'gone'"),
        (tours(a="+1 +2 +3 +4 +5 +6 +7"), "'4', '5' and 2 more"),
        (tours(a="-B"), "stops that their orders do not have: 'B'"),
        (tours(a="+A +A -A"), "listed twice: 'A'"),
        (tours(a="-A +A"), "deliveries that do not follow their pickup: 'A'"),
        (tours(a="+A"), "pickups without their delivery: 'A'"),
        (tours(b="+B"), "may not serve them: 'B'"),
        (tours(a="+A -A +B"), "tours that break a rule: 'a'"),
    ],
)
def test_a_bad_hint_is_repaired_with_a_warning(hint, words):
    orders = order("A", 2, 3), order("B", stop(1, [0, 1]), vehicle="a")
    solution = solved(problem(*orders, vehicles=[van("a"), van("b")], initial_tours=hint))
    assert sequences(solution) == {"a": "+B +A -A"}
    [warning] = solution["warnings"]
    assert words in warning


def test_a_drawn_seed_repeats_the_solution():
    first = solved(scattered(options={"max_iterations": 5}))
    again = solved(scattered(options={"max_iterations": 5, "seed": first["search"]["seed"]}))
    assert again["tours"] == first["tours"]


def test_the_variant_of_nrpa_is_polished_unless_the_papers_is_asked_for():
    def cost(**nrpa):
        options = {"algorithm": "nrpa", "nrpa": nrpa, "max_iterations": 1, "seed": 1}
        return solved(scattered(options=options) | {"vehicles": [van("a")]})["cost"]

    assert cost() == cost(variant="polished") < cost(variant="Paper")


def test_a_resumed_search_keeps_its_seed_and_its_gains():
    earlier = solve(read(scattered(options={"max_iterations": 500})))
    resumed = solve(read(scattered()), resume=earlier, should_stop=lambda: True)
    assert resumed.search.seed == earlier.search.seed
    assert resumed.cost <= earlier.cost


def test_a_solution_is_told_while_the_search_goes_on():
    told = []
    request = read(scattered(options={"time_limit": 60, "seed": 1}))
    best = solve(request, on_solution=told.append, should_stop=lambda: bool(told))
    assert best.cost <= told[0].cost
    assert (told[0].search.stopped_by, best.search.stopped_by) == (None, "cancel")


def test_the_context_caps_the_threads_and_counts_time_already_spent():
    request = scattered(options={"threads": 64, "time_limit": 100})
    search = solved(request, context=Context(max_threads=2, time_spent=100))["search"]
    assert (search["threads"], search["stopped_by"]) == (2, "time_limit")
    assert 100 <= search["elapsed"] < 150


def test_a_networks_paths_are_reported_and_leave_the_search_its_time(monkeypatch):
    now, measure = time.perf_counter, translation.measure_travel

    def measure_for_an_hour(*arguments):
        monkeypatch.setattr(time, "perf_counter", lambda: now() + 3600)
        return measure(*arguments)

    monkeypatch.setattr(translation, "measure_travel", measure_for_an_hour)
    request = problem(
        order("A", {"node": 1}, {"node": 2}),
        vehicles=[van(start=None)],
        network={"edges": [{"from": 1, "to": 2, "duration": 5}]},
        options={"time_limit": 100},
    )
    search = solved(request)["search"]
    assert search["stopped_by"] == "proof"
    assert 3600 <= search["elapsed"] < 3650
