import math
from collections import Counter

import pytest

from app.formats.files import read_content
from app.schema.limits import Limits
from tests.formats.text.reading import outcome, parse
from tests.support.line import faults, read

CVRP = """NAME : four
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 2 2
3 2 6
4 -3 4
DEMAND_SECTION
1 0
2 4
3 6
4 5
DEPOT_SECTION
1
-1
EOF
"""
WINDOWS = "TIME_WINDOW_SECTION\n1 0 30\n2 0 9\n3 0 8\n4 0 30\n"
UNLIKE_FLEET = """VEHICLES : 2
CAPACITY_SECTION
1 5
2 15
VEHICLES_FIXED_COST_SECTION
1 700
2 2000
VEHICLES_UNIT_DISTANCE_COST_SECTION
1 50
2 125
"""
MATRIX = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def added(more, text=CVRP):
    return text.replace("\nDEPOT_SECTION", f"\n{more}DEPOT_SECTION")


VRPTW = added(f"SERVICE_TIME : 2\n{WINDOWS}").replace("CVRP", "VRPTW")
HFVRP = added(UNLIKE_FLEET).replace("CVRP", "HFVRP").replace("CAPACITY : 10\n", "")
TRIPS = "VEHICLES: 2\nVEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2\n"
RELEASES = "RELEASE_TIME_SECTION\n1 0\n2 0\n3 0\n4 12\n"
MTVRPTWR = added(TRIPS + RELEASES, VRPTW).replace("VRPTW", "MTVRPTWR")
GVRP = added("MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 4 2\n2 3\n").replace("CVRP", "GVRP")


def listed(layout, numbers):
    return (
        "TYPE: ATSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
    )


def many_customers(count, fleet):
    """Each has the demand 1."""
    nodes = range(1, count + 2)
    return "\n".join(
        [
            f"DIMENSION: {count + 1}\nEDGE_WEIGHT_TYPE: EXACT_2D\n{fleet}\nNODE_COORD_SECTION",
            *(f"{node} {node} 0" for node in nodes),
            "DEMAND_SECTION",
            *(f"{node} {int(node > 1)}" for node in nodes),
        ]
    )


def capacities(*counted):
    each = [capacity for capacity, count in counted for _ in range(count)]
    rows = (f"{number} {capacity}" for number, capacity in enumerate(each, start=1))
    return "\n".join([f"VEHICLES: {len(each)}\nCAPACITY_SECTION", *rows])


def fleet_of(text, **limits):
    return Counter(vehicle["capacity"] for vehicle in parse(text, **limits)["vehicles"])


def test_cvrp_rounds_each_leg_to_the_nearest():
    assert outcome(CVRP, "-2 -3") == ("travel_time", 3 + 4 + 6, set())
    assert outcome(CVRP, "-3 -4")[2] == {"capacity"}


def test_vrptw_rounds_down_to_a_tenth_and_serves_within_windows():
    assert outcome(VRPTW, "-2 -3")[1:] == (pytest.approx(2.8 + 4 + 6.3), {"time_window"})
    assert outcome(VRPTW.replace("TIME : 2", "TIME : 1"), "-2 -3")[2] == set()
    assert outcome(VRPTW.replace("1 0 30", "1 0 11"), "-4")[2] == {"shift"}


def test_a_prize_is_a_penalty():
    orders = parse(added("PRIZE_SECTION\n1 0\n2 5\n3 0\n4 7\n"))["orders"]
    assert [order["penalty"] for order in orders] == [5, 0, 7]


def test_hfvrp_prices_each_vehicle_in_hundredths_and_does_not_round():
    there_and_back = 2 * math.sqrt(8)
    assert outcome(HFVRP, "-2")[1] == pytest.approx(7 + 0.5 * there_and_back)
    assert outcome(HFVRP, "-2", vehicle="2")[1] == pytest.approx(20 + 1.25 * there_and_back)
    assert [outcome(HFVRP, "-3", vehicle)[2] for vehicle in "12"] == [{"capacity"}, set()]


def test_rates_are_costs_that_leave_the_times_alone():
    assert outcome(added(WINDOWS, HFVRP), "-2 -3", vehicle="2")[::2] == ("cost", set())
    assert parse(HFVRP)["vehicles"][1]["costs"] == {"per_distance": 1.25}


def test_another_objective_leaves_the_rates_out():
    request = read_content(HFVRP.encode(), Limits(), in_money=False)
    assert read(request | {"objective": "distance"}).objective == "distance"


def test_trips_have_reloads_and_release_times():
    request = parse(added("VEHICLES_MAX_RELOADS: 3\n", MTVRPTWR))
    first, second = request["vehicles"]
    assert (first["reloads"], first["max_reloads"]) == ([{"location": first["start"]}], 3)
    assert not second.keys() & {"reloads", "max_reloads"}
    assert [order.get("available_from") for order in request["orders"]] == [None, None, 12]


def test_a_group_of_several_customers_is_a_relation():
    assert parse(GVRP)["relations"] == [{"type": "one_of", "orders": [4, 2]}]


def test_a_longest_route_counts_service_and_a_longest_distance_does_not():
    assert outcome(added("SERVICE_TIME: 1\nDISTANCE: 14\n"), "-2 -3")[2] == {"limit"}
    assert outcome(added("SERVICE_TIME: 1\nVEHICLES_MAX_DISTANCE: 13\n"), "-2 -3")[2] == set()
    assert outcome(added("VEHICLES_MAX_DISTANCE: 12\n"), "-2 -3")[2] == {"limit"}


def test_the_depot_may_be_any_node():
    text = CVRP.replace("1 0\n2 4", "1 4\n2 0").replace("1\n-1", "2\n-1")
    assert [order["id"] for order in parse(text)["orders"]] == [1, 3, 4]
    assert outcome(text, "-3")[1] == 8


@pytest.mark.parametrize(
    ("metric", "length"),
    [
        ("CEIL_2D", 7),
        ("FLOOR_2D", 6),
        ("EXACT_2D", math.sqrt(40)),
        ("MAN_2D", 8),
        ("MAX_2D", 6),
        ("ATT", 2),
        ("GEO", 704),  # 6.32 degrees of 111.3 km, and one more
    ],
)
def test_each_metric(metric, length):
    assert outcome(CVRP.replace("EUC_2D", metric), "-3")[1] == pytest.approx(2 * length)


@pytest.mark.parametrize(
    ("layouts", "numbers"),
    [
        (["UPPER_ROW", "LOWER_COL"], "1 2 3\n4 5\n6"),
        (["LOWER_ROW", "UPPER_COL"], "1 2 4 3\n5 6"),
        (["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], "0 1 2 3 0 4 5 0 6 0"),
        (["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_each_triangle_gives_the_whole_matrix(layouts, numbers):
    for layout in layouts:
        assert parse(listed(layout, numbers))["matrix"]["durations"] == MATRIX


def test_a_full_matrix_keeps_its_directions_and_a_salesman_is_alone():
    text = listed("FULL_MATRIX", "999 1 2 3 10 999 4 5\n20 40 999 6 30 50 60 999")
    assert outcome(text, "-2 -3 -4")[1] == 1 + 4 + 6 + 30
    assert len(read(parse(text)).vehicles) == 1


def test_an_unlimited_fleet_has_a_fifth_and_two_to_spare():
    assert fleet_of(many_customers(100, "CAPACITY: 10")) == {10: 14}
    assert fleet_of(many_customers(100, capacities((10, 100), (20, 100)))) == {10: 14, 20: 8}
    assert fleet_of(VRPTW) == {10: 3}


def test_a_counted_fleet_stays_as_it_is():
    assert fleet_of(many_customers(100, "CAPACITY: 10\nVEHICLES: 40")) == {10: 40}
    assert fleet_of(many_customers(100, capacities((10, 99), (20, 100)))) == {10: 99, 20: 8}


def test_an_unlimited_fleet_yields_to_the_limit_while_it_can_carry_everything():
    text = many_customers(100, "CAPACITY: 10")
    assert fleet_of(text, max_vehicles=10) == {10: 10}
    assert "more than the limit, 9" in faults(parse, text, max_vehicles=9)["/vehicles"]


def test_a_size_beyond_the_limits_is_refused_before_any_matrix_is_built():
    found = faults(parse, CVRP.replace("DIMENSION : 4", "DIMENSION : 30001"))
    assert found == {"/orders": "30000 orders are more than the limit, 20000."}
    assert "need 32 matrix cells" in faults(parse, VRPTW, max_matrix_cells=31)["/orders"]


@pytest.mark.parametrize("text", [CVRP, VRPTW, HFVRP, MTVRPTWR, GVRP])
def test_untidy_files_read_alike(text):
    clean = parse(text)
    assert parse(text.replace("\n", "\t\r\n\r\n").replace(" : ", ":\t"), "utf-16") == clean
    assert parse(text.lower().replace("_section", "_section :"), "utf-8-sig") == clean
    assert (
        parse("COMMENT: Größe #1\nCOMMENT: 2\n" + text.removesuffix("-1\nEOF\n"), "cp1252") == clean
    )
    assert parse(text.replace("2 2 2\n3 2 6", "3 2.0 6e0\n2 2 2")) == clean


@pytest.mark.parametrize("section", ["BACKHAUL_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"])
def test_an_unknown_rule_is_refused_by_name(section):
    detail = faults(parse, added(f"{section}\n1 1\n"))[""]
    assert detail.startswith("Line 16: ") and section in detail and "not supported" in detail


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CVRP.replace("CVRP", "OVRP"), "Line 2: TYPE 'OVRP' is not supported"),
        (CVRP.replace("EUC_2D", "EUC_3D"), "Line 4: EDGE_WEIGHT_TYPE 'EUC_3D' is not supported"),
        (CVRP.replace("CAPACITY", "CAPACTY"), "Did you mean 'CAPACITY'?"),
        (CVRP.replace("CAPACITY : 10\n", ""), "The file has no CAPACITY"),
        (CVRP.replace(": 10", ": 0"), "Line 5: CAPACITY cannot be 0"),
        (CVRP.replace(": 10", ": ten"), "Line 5: 'ten' is not a number"),
        (CVRP.replace(": 4", ": 4.5"), "Line 3: Expected a number of nodes"),
        (CVRP.replace(": 4", ": 5"), "Line 11: DEMAND_SECTION needs 5 rows, but 4 follow"),
        (CVRP.partition("DEMAND")[0], "The file has no DEMAND_SECTION"),
        (CVRP.replace("3 2 6", "3 2"), "Line 9: Expected `id x y`, not 2"),
        (CVRP.replace("3 2 6", "2 2 6"), "Line 9: The id 2 is on line 8 already"),
        (CVRP.replace("1 0 0", "0 0 0"), "Line 7: Expected an id from 1 to 4, not 0"),
        (CVRP.replace("3 2 6", "3 2 1e99"), "Line 9: A coordinate is larger"),
        (CVRP.replace("1 0\n", "1 3\n"), "Line 12: The depot's DEMAND must be 0"),
        (CVRP.replace("1\n-1", "1\n2\n-1"), "Line 16: Expected one depot, not 2"),
        (CVRP.replace("1\n-1", "0\n-1"), "Line 16: The depot, 0, is no node"),
        (CVRP + CVRP, "Line 20: The file goes on after EOF"),
        ("My instance\n" + CVRP, "Line 1: Expected `KEYWORD: value`"),
        (added("CAPACITY: 9\n"), "Line 16: CAPACITY is on line 5 already"),
        (added(UNLIKE_FLEET), "Line 5: Give CAPACITY or CAPACITY_SECTION, not both"),
        (added("EDGE_WEIGHT_SECTION\n1\n"), "Line 16: This needs the EDGE_WEIGHT_TYPE EXPLICIT"),
        (CVRP.replace("CVRP", "GVRP"), "The file has no MUTUALLY_EXCLUSIVE_GROUP_SECTION"),
        (GVRP.replace("1 4 2\n2 3\n", ""), "Line 16: MUTUALLY_EXCLUSIVE_GROUP_SECTION has no rows"),
        (GVRP.replace("1 4 2", "4 2"), "Line 17: Expected the group's number, 1"),
        (GVRP.replace("1 4 2", "1 4 1"), "Line 17: Node 1 is no customer"),
        (GVRP.replace("1 4 2", "1 4 5"), "Line 17: Node 5 is no customer"),
        (GVRP.replace("1 4 2", "1 4 3"), "Line 18: Node 3 is in the group on line 17 already"),
        (added("PRIZE_SECTION\n1 0\n2 1\n3 1\n4 1\n", GVRP), "cannot go together with PRIZE"),
        (MTVRPTWR.replace(RELEASES, ""), "The file has no RELEASE_TIME_SECTION"),
        (MTVRPTWR.replace(TRIPS, ""), "The file has no VEHICLES_RELOAD_DEPOT_SECTION"),
        (MTVRPTWR.replace("1 1\n", "1 3\n"), "Line 24: A vehicle can reload only at the depot"),
        (added("VEHICLES_MAX_RELOADS: 1.5\n", MTVRPTWR), "takes whole numbers"),
        (added("VEHICLES_MAX_RELOADS: 1\n"), "but no VEHICLES_RELOAD_DEPOT_SECTION"),
        (HFVRP.replace("VEHICLES : 2", "VEHICLES : 1e12"), "Line 16: CAPACITY_SECTION needs"),
        (CVRP.replace("CVRP", "VRPTW"), "The file has no TIME_WINDOW_SECTION"),
        (listed("LOWER_ROW", "1 2 3"), "Line 5: LOWER_ROW needs 6 numbers for 4 nodes, but 3"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_a_fault_names_its_line(text, words):
    assert words in faults(parse, text)[""]


def test_rounded_coordinates_need_no_matrix():
    request = parse(CVRP, max_matrix_cells=1)
    assert request["round_legs"] and "matrix" not in request
    assert request["orders"][0]["delivery"]["location"] == {"x": 2, "y": 2}
