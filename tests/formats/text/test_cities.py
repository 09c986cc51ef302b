import pytest

from tests.formats.text.reading import outcome, parse
from tests.support.line import faults

CITY = """NAME: village-n4
TYPE: PDPTW
SIZE: 5
ROUTE-TIME: 60
CAPACITY: 10
NODES
0 52.50 13.40 0 0 60 0 0 0
1 52.51 13.41 6 0 20 2 0 3
2 52.52 13.42 7 0 60 2 0 4
3 52.53 13.43 -6 0 60 2 1 0
4 52.54 13.44 -7 0 60 2 2 0
EDGES
0 1 2 3 4
5 0 6 7 8
9 10 0 11 12
13 14 15 0 16
3 18 19 20 0
EOF
"""


def test_a_city_counts_vehicles_first_and_then_minutes():
    assert outcome(CITY, "+1 -1 +2 -2") == ("travel_time", 10_000 + 1 + 7 + 15 + 12 + 3, set())
    assert outcome(CITY, "+2 +1 -1 -2")[2] == {"capacity"}
    assert outcome(CITY, "+2 -2 +1 -1")[2] == {"time_window"}


def test_places_keep_their_coordinates_for_drawing():
    assert parse(CITY)["orders"][1]["delivery"]["location"] == {
        "index": 4,
        "lat": 52.54,
        "lon": 13.44,
    }


def test_the_fleet_has_a_vehicle_for_each_order_within_the_limit():
    assert [len(parse(CITY, max_vehicles=most)["vehicles"]) for most in (1, 9)] == [1, 2]


def test_the_size_is_refused_before_any_row_is_read():
    found = faults(parse, CITY.replace("SIZE: 5", "SIZE: 50001"))
    assert found == {"/orders": "25000 orders are more than the limit, 20000."}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("3 18 19 20 0\n", "", "Line 12: EDGES needs 5 rows, but 4 follow"),
        ("9 10 0 11 12", "9 10 0 11", "Line 15: Expected a row of 5"),
        ("\n2 52.52", "\n5 52.52", "Line 9: Expected node 2"),
        ("2 0 3\n", "2 0 4\n", "Line 8: Node 1 names 4 as its partner"),
        ("CAPACITY: 10\n", "", "The file has no CAPACITY"),
        ("PDPTW", "DARP", "Line 2: TYPE 'DARP' is not supported"),
    ],
)
def test_a_fault_names_its_line(old, new, words):
    assert words in faults(parse, CITY.replace(old, new))[""]
