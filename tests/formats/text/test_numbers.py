"""The formats that are nothing but rows of numbers."""

import pytest

from tests.formats.text.reading import outcome, parse
from tests.support.line import faults

HOSNY = """10
0 0 0 0 5 0
1 3 4 6 0 50
2 6 8 7 0 50
3 3 4 -6 30 50
4 9 12 -7 0 60
"""
TSPTW = """3
0 1 2
13 0 14
25 26 0
0 100
5 10
0 15
"""
PDTSP = """5
1 0 0
2 1 1 1 4
3 0 10 0 5
4 0 3 0 2
5 10 10 1 3
-999
"""
LI_LIM = """2 10 0
0 0 0 0 0 100 0 0 0
1 6 8 -11 0 50 2 2 0
2 3 4 11 20 30 1 0 1
"""
RIDES = """2 4 60 2 12
0 0 0 0 0 0 1440
1 3 4 1 1 0 1440
2 6 8 1 2 0 1440
3 9 12 1 -1 100 110
4 12 16 1 -2 0 1440
"""


def test_hosny_is_an_open_route_by_makespan():
    assert outcome(HOSNY, "+1 -1 +2 -2") == ("makespan", 35, set())
    assert outcome(HOSNY, "+1 +2 -1 -2")[2] == {"capacity"}


def test_tsptw_is_a_round_trip_within_windows():
    assert outcome(TSPTW, "-1 -2") == ("travel_time", 40, {"time_window"})


def test_pdtsp_rounds_each_leg():
    assert outcome(PDTSP, "+4 +3 -3 -4") == ("travel_time", 3 + 7 + 10 + 13 + 1, set())


def test_pdtsp_partners_count_rows_whatever_the_ids():
    assert parse(PDTSP.replace("\n4 0 3", "\n3 0 3")) == parse(PDTSP)


def test_li_and_lim_count_vehicles_first():
    assert len(parse(LI_LIM)["vehicles"]) == 2
    assert outcome(LI_LIM, "+2 -2") == ("travel_time", 10_020, {"capacity"})


def test_dial_a_ride_limits_loads_rides_and_tours():
    assert outcome(RIDES, "+1 -1 +2 -2") == ("travel_time", 50, set())
    assert outcome(RIDES, "+1 +2 -2 -1")[2] == {"capacity", "ride_time"}
    assert outcome(RIDES.replace("2 4 60", "2 4 50"), "+1 -1 +2 -2")[2] == {"limit"}


def test_dial_a_ride_may_end_with_the_closing_of_the_depot():
    assert outcome(RIDES + "5 0 0 0 0 0 120", "+1 -1 +2 -2")[2] == {"shift"}


def test_dial_a_ride_may_count_orders_in_place_of_stops():
    assert parse(RIDES.replace("2 4 60", "2 2 60")) == parse(RIDES)


def test_pdtsp_beyond_the_limits_is_refused():
    assert faults(parse, PDTSP, max_orders=1) == {"/orders": "2 orders are more than the limit, 1."}


@pytest.mark.parametrize("nodes", [2, 3, 6, 9])
def test_a_matrix_is_not_taken_for_another_format(nodes):
    text = f"{nodes}\n" + ("1 " * nodes + "\n") * nodes + "0 9\n" * nodes
    assert len(parse(text)["matrix"]["durations"]) == nodes


@pytest.mark.parametrize("text", [HOSNY, TSPTW, PDTSP, LI_LIM, RIDES])
def test_untidy_files_read_alike(text):
    clean = parse(text)
    assert parse(text.replace("\n", " \r\n\r\n").replace(" ", "\t"), "utf-16") == clean
    assert parse("\n" + text.replace(" ", ";").replace("0;", "0.0;"), "utf-8-sig") == clean
    assert parse("# Größe\n" + text + "\x1a", "cp1252") == clean


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 2\n3 4", "Line 1: This is not the beginning of a known format"),
        ("Route #1: 2 1\n1", "Line 1: 'Route' is not a number"),
        (HOSNY.replace("6 8", "6,5 8"), "Line 4: '6,5' is not a number. Separate"),
        (HOSNY.replace("6 8", "nan 8"), "Line 4: 'nan' is not a number"),
        (HOSNY.replace("6 8", "6"), "Line 4: Expected `id x y demand early late`, not 5"),
        (HOSNY.replace("-7", "-8"), "Line 6: Node 4 has the demand -8, but its pickup, node 2"),
        (HOSNY + "5 0 0 0 0 0", "Line 7: 5 nodes follow the depot"),
        (TSPTW.removesuffix("0 15\n"), "but 5 rows follow"),
        (TSPTW.replace("13 0 14", "13 0"), "Line 3: Expected a row of 3"),
        (PDTSP.replace("5\n", "7\n", 1), "Line 1: Expected 7 nodes, but 5 follow"),
        (PDTSP.replace("10 0 5", "10 0 2"), "Line 4: Node 3 names 2 as its partner"),
        (PDTSP.replace("1 1 1 4", "1 1 2 4"), "Line 3: The kind is 0"),
        (LI_LIM.replace("2 2 0", "2 9 0"), "Line 3: Node 1 names 9 as its partner"),
        (LI_LIM + "2 0 0 0 0 0 0 0 1", "Line 5: Node 2 is on line 4 already"),
        (LI_LIM.replace("2 10", "2.5 10"), "Line 1: Expected a number of vehicles"),
        (RIDES.replace("2 4 60", "2 6 60"), "Line 1: Expected 6 stops, but 4 rows follow"),
        (RIDES.replace("\n3 ", "\n7 "), "Line 5: Expected node 3, not 7"),
        (RIDES.replace("1 -2", "1 -1"), "Line 6: Node 4 has the demand -1, but its pickup, node 2"),
        (RIDES + "5 0 0 1 1 0 9", "Line 7: Expected the depot"),
    ],
)
def test_a_fault_names_its_line(text, words):
    assert words in faults(parse, text)[""]


def test_numbers_may_be_as_a_spreadsheet_exports_them():
    quoted = "\n".join(";".join(f'"{n}"' for n in line.split()) for line in HOSNY.splitlines())
    assert parse(quoted.replace("-", "\N{MINUS SIGN}")) == parse(HOSNY)


def test_a_spreadsheets_error_is_no_comment():
    found = faults(parse, HOSNY.replace("2 6 8", "#REF! 6 8"))
    assert "Line 4: '#REF!' is a spreadsheet's error" in found[""]
