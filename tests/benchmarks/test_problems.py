import pytest

from benchmarks.checker.audit import plan_of
from benchmarks.checker.rules import Rules
from benchmarks.checker.scoring import score_plan
from benchmarks.problems.added_rules import LIMITS, PLAIN, with_each_rule
from benchmarks.problems.best_known import published_routes
from benchmarks.problems.datasets import Data, spread
from benchmarks.problems.file_sets import SOFT_WINDOWS
from benchmarks.problems.planted import plant
from tests.support import line, needs
from tests.support.solving import solve


def test_a_sample_is_evenly_spaced():
    assert spread(list(range(30)), 6) == [2, 7, 12, 17, 22, 27]
    assert spread([1, 2], 6) == [1, 2]


@pytest.mark.parametrize(
    ("pattern", "published"),
    [
        ("li-lim/100/lc101.*", 100_828.94),
        ("tsptw/AFG/rbg010a.*", 671),
        ("cities/bar-n200-1.*", 22 * 10_000 + 1819),
        ("dial-a-ride/a4-48.*", 668.82),
        ("traffic/R102_50.*", 13_450.01),
        # These are priced from their routes, so they also check the reader's rounding and fleet.
        ("vrplib/CVRP/X-n101-k25.*", 27_591),
        ("vrplib/VRPTW/R1_10_2.*", 48_261.6),
        ("vrplib/HFVRP/X101-FSMFD.*", 35_170.24),
        ("vrplib/HFVRP/X120-FSMF.*", 26_778.84),
        ("vrplib/HFVRP/X148-HVRP.*", 80_285.27),
        ("vrplib/PCVRPTW/C2_10_5.*", 16_230.7),
        ("vrplib/MTVRPTWR/C201R0.25.*", 1500.6),
        ("vrplib/MTVRPTWR/R2_2_02R0.25.*", 5388.7),
        ("vrplib/GVRP/G-n262-k25-C88-V9.*", 2460),
        ("vrplib/GVRP/L-600-C121-R5.*", 7_025_042),
    ],
)
def test_best_known_costs_are_the_published_ones(pattern, published):
    [case] = Data(needs.shared("data")).cases(pattern)
    assert case.best == pytest.approx(published, abs=0.01)


def test_a_file_without_a_best_known_cost_is_skipped(tmp_path):
    (tmp_path / "pdtsp").mkdir()
    (tmp_path / "pdtsp/lone.txt").touch()
    assert Data(tmp_path).cases("pdtsp/*") == []


@pytest.fixture(scope="module")
def plain():
    request = plant(24, 50, vehicles=6) | {"objective": "travel_time"}
    for vehicle in request["vehicles"]:
        vehicle["shift"] = [0, 800]
    for order in request["orders"]:
        order["pickup"]["service"] = 0
    return request, solve(request)


def test_each_limit_breaks_the_plain_plan(plain):
    request, solution = plain
    requests, plan = with_each_rule(request, solution), plan_of(solution)
    broken = [
        rule for rule in (PLAIN, *LIMITS) if score_plan(Rules(requests[rule]), plan).violations
    ]
    assert broken == LIMITS
    [lunch] = requests["breaks"]["vehicles"][0]["breaks"]
    assert lunch == {"duration": 50, "time_windows": [[320, 480]]}
    assert requests[PLAIN] == request


@pytest.mark.parametrize(("rule", "mark"), [("lateness", "late"), ("rests", "rest")])
def test_timing_rules_make_stops_late_and_drivers_rest(plain, rule, mark):
    tours = solve(with_each_rule(*plain)[rule])["tours"]
    assert any(stop.get(mark) for tour in tours for stop in tour["stops"])


def test_soft_windows_have_two_vehicles_fewer_than_the_best_known_plan():
    data = Data(needs.shared("data"), everything=True)
    [case] = [one for one in SOFT_WINDOWS.cases(data) if one.name == "lc1_2_1"]
    problem = line.read(case.request())
    assert (len(problem.vehicles), case.best // 10_000) == (18, 20)


@pytest.mark.slow
def test_the_stated_cost_of_a_very_large_file_is_that_of_its_routes():
    [case] = Data(needs.shared("data")).cases("vrplib/XXL/Antwerp2.*")
    rules = Rules(case.request())
    stops = [None, *(("delivery", order) for order in rules.orders)]
    routes = [[stops[int(node)] for node in route] for route in published_routes(case.path)]
    plan = dict(zip(rules.vehicles, routes, strict=False))
    score = score_plan(rules, plan)
    assert score.complete_and_valid
    assert score.cost == case.best == 291_350
