"""Each fault is refused at its place, in words that say what to do."""

from functools import reduce
from math import inf, nan

import pytest

from tests.support.line import faults, order, problem, read, stop, stops, tours, van, worked_out

INDEX, NODE, EARTH = {"index": 0}, {"node": "a"}, {"lat": 52, "lon": 13}
MATRIX = {"durations": [[0, 1], [1, 0]]}
NETWORK = {"edges": [{"from": "a", "to": "b", "duration": 1}]}
PICKUP, WINDOWS = "/orders/0/pickup", "/orders/0/pickup/time_windows"


def with_order(**fields):
    return problem(order("A", 1, 2) | fields)


def with_stop(*windows, **fields):
    return problem(order("A", stop(1, *windows) | fields))


def with_van(**fields):
    return problem(order("A", 1, 2), vehicles=[van(**fields)])


def by_index(vehicle=None, **fields):
    return problem(vehicles=[van(start=INDEX) | (vehicle or {})], **fields)


def in_berlin(time):
    return with_stop([time, None]) | {"timezone": "Europe/Berlin"}


KEYS = [
    (with_stop(time_window=[1, 2]), f"{PICKUP}/time_window", "Did you mean 'time_windows'?"),
    (with_order(Skills=["a"]), "/orders/0/Skills", "Did you mean 'skills'?"),
    (with_order(demand=1), "/orders/0/demand", "Did you mean 'amount'?"),
    (with_van(start={"lat": 1, "lonn": 2}), "/vehicles/0/start/lonn", "Did you mean 'lon'?"),
    (problem(time_limit=1), "/time_limit", "It belongs in 'options'."),
    (problem(options={"nrpa": {"zzz": 1}}), "/options/nrpa/zzz", "level, iterations, alpha"),
    (by_index(matrices={"a": MATRIX | {"distance": 1}}), "/matrices/a/distance", "'distances'?"),
    ({"vehicles": [van()]}, "/orders", "The key 'orders' is required."),
    ({"vehicles": [], "orders": []}, "/vehicles", "may not be empty"),
    ({"vehicles": [{"id": 1}], "jobs": []}, "", "Send it to /vroom"),
    (problem("A"), "/orders/0", "Expected an object"),
    (problem(order("A")), "/orders/0", "needs a `pickup`, a `delivery` or both"),
    (problem(objective="cheap"), "/objective", "'travel_time', 'distance'"),
]
NUMBERS = [
    *((with_stop(service=n), f"{PICKUP}/service", "finite") for n in (nan, inf, 10**400, "nan")),
    (with_stop(service=-1), f"{PICKUP}/service", "0 or more"),
    (with_stop(service=True), f"{PICKUP}/service", "Expected a number"),
    (with_stop(service="P5M"), f"{PICKUP}/service", "Five minutes are 'PT5M'"),
    (with_stop(service="a while"), f"{PICKUP}/service", "such as 'PT5M'"),
    (with_order(amount="1,5"), "/orders/0/amount", "Expected a number, not '1,5'"),
    (with_order(amount={"kg": -1}), "/orders/0/amount/kg", "0 or more"),
    (with_order(priority=101), "/orders/0/priority", "from 0 to 100"),
    (with_order(meta={"a": [nan]}), "/orders/0/meta", "finite"),
    (with_order(id=1.5), "/orders/0/id", "whole number"),
    (with_van(speed_factor=0), "/vehicles/0/speed_factor", "from 0.001"),
    (with_van(max_stops=True), "/vehicles/0/max_stops", "whole number"),
    (problem(options={"time_limit": 0}), "/options/time_limit", "above 0"),
]
TIMES = [
    (with_stop([2, 1]), f"{WINDOWS}/0", "past midnight"),
    (with_stop(2, 1), WINDOWS, "past midnight"),
    (with_stop(1, "noon"), f"{WINDOWS}/1", "ISO 8601"),
    (with_stop(None, [1, "2027-03-02"]), f"{WINDOWS}/1/1", "ISO 8601"),
    (with_stop([], [1, 2, 3]), f"{WINDOWS}/1", "Expected [from, to]"),
    (with_stop([1, "2027-03-02T08:00Z"]), f"{WINDOWS}/0/1", "all be numbers or all be timestamps"),
    (with_stop(["2027-03-02T08:00", None]), f"{WINDOWS}/0/0", "give the problem a `timezone`"),
    (in_berlin("2027-10-31T02:30"), f"{WINDOWS}/0/0", "is ambiguous"),
    (in_berlin("2027-03-28T02:30"), f"{WINDOWS}/0/0", "does not exist"),
    (problem(timezone="Europe/Berln"), "/timezone", "Did you mean 'Europe/Berlin'?"),
    (with_stop(["09:00", None]), f"{WINDOWS}/0/0", "needs the problem's `date` and `timezone`"),
    (
        with_stop(["09:00", None]) | {"date": "2027-03-02"},
        "/date",
        "needs the problem's `timezone`",
    ),
    (in_berlin(540) | {"date": "2027-03-02"}, "/date", f"{WINDOWS}/0/0 is a number"),
    (in_berlin("09:00") | {"date": "02/03/2027"}, "/date", "year-month-day"),
    (in_berlin("02:30") | {"date": "2027-03-28"}, f"{WINDOWS}/0/0", "does not exist"),
    (in_berlin("2027-03-02 08.30"), f"{WINDOWS}/0/0", "ISO 8601"),
    (in_berlin("2027-03-02 08:00 CST"), f"{WINDOWS}/0/0", "write its offset"),
    (in_berlin("2027-07-02T08:00+01:00[Europe/Berlin]"), f"{WINDOWS}/0/0", "not that of Europe"),
    (with_stop({"start": 1, "end": "noon"}), f"{WINDOWS}/0/end", "ISO 8601"),
    (with_stop({"from": 1, "to": "2027-03-02T08:00Z"}), f"{WINDOWS}/0/to", "all be numbers"),
    (with_stop({"from": 1, "end": 2}), f"{WINDOWS}/0", "Expected [from, to]"),
    (with_stop(service="05:00"), f"{PICKUP}/service", "'05:00:00' or '00:05:00'"),
    (with_stop(service="5 min 1 h"), f"{PICKUP}/service", "such as 'PT5M'"),
    (with_van(shift=[5, 1]), "/vehicles/0/shift", "It ends (1) before it begins (5)"),
]
REFERENCES = [
    (problem(order("A", 1), order("A", 2)), "/orders/1/id", "/orders/0 has it too"),
    (problem(vehicles=[van(), van()]), "/vehicles/1/id", "Duplicate id"),
    (with_order(vehicle="bike"), "/orders/0/vehicle", "no vehicle 'bike'"),
    (with_order(aboard=True, vehicle="van"), "/orders/0/aboard", "has no pickup"),
    (with_order(aboard=True, pickup=None), "/orders/0/aboard", "needs a `vehicle`"),
    (
        with_order(aboard=True, pickup=None, vehicle="van", skills=["cold"]),
        "/orders/0/aboard",
        "lacks its skills",
    ),
    (with_order(delivery=None, max_ride_time=1), "/orders/0/max_ride_time", "needs a delivery"),
    (with_van(locked=stops("+B")), "/vehicles/0/locked/0", "no order 'B'"),
    (with_van(locked=stops("-A +A")), "/vehicles/0/locked/0", "mark the order `aboard`"),
    (with_van(locked=stops("+A +A")), "/vehicles/0/locked/1", "at /vehicles/0/locked/0 already"),
    (
        problem(order("A", 1, vehicle="b"), vehicles=[van("a", locked=stops("+A")), van("b")]),
        "/vehicles/0/locked/0",
        "bound to vehicle 'b'",
    ),
    (
        problem(order("A", 1, amount={"kg": 1}), vehicles=[van(capacity=1)]),
        "/orders/0/amount",
        "differs from /vehicles/0/capacity",
    ),
]
TRAVEL = [
    *(
        (with_stop(location=pair), f"{PICKUP}/location", "[lon, lat]")
        for pair in ([13.4, 52.5], "52.5,13.4", {"type": "Point", "coordinates": [13.4, 52.5]})
    ),
    (with_van(start=EARTH | {"lng": 13}), "/vehicles/0/start/lng", "another name for `lon`"),
    (with_van(start={"lat": 139.7, "lon": 35.7}), "/vehicles/0/start/lat", "swapped?"),
    (with_van(start={"x": 1}), "/vehicles/0/start", "both `x` and `y`"),
    (with_van(start={}), "/vehicles/0/start", "needs one of"),
    (with_van(start=INDEX | NODE), "/vehicles/0/start", "not both"),
    (with_van(start={"lat": 91, "lon": 0}), "/vehicles/0/start/lat", "from -90 to 90"),
    (with_stop(location=EARTH), f"{PICKUP}/location", "lat/lon, but /vehicles/0/start is x/y"),
    (problem(matrix=MATRIX), "/matrix", "for locations by index"),
    (by_index(), "/vehicles/0/start", "need the problem's `matrix`"),
    (by_index(matrix=MATRIX, speed=2), "/speed", "not by index"),
    (by_index(matrix=MATRIX, matrices={"a": MATRIX}), "/matrices", "not both"),
    (by_index({"end": {"index": 2}}, matrix=MATRIX), "/vehicles/0/end/index", "last row is 1"),
    (by_index(matrix={"durations": [[0, 1], [1]]}), "/matrix/durations", "row 1"),
    (by_index(matrix={"durations": [[0, 1], [-1, 0]]}), "/matrix/durations/1/0", "0 or more"),
    (by_index(matrix={"durations": [[0, nan], [1, 0]]}), "/matrix/durations/0/1", "finite"),
    (by_index(matrix=MATRIX | {"distances": [[0]]}), "/matrix", "2 rows, `distances` 1"),
    (by_index(matrix=MATRIX, objective="distance"), "/objective", "`distances`"),
    (by_index({"max_distance": 1}, matrix=MATRIX), "/vehicles/0/max_distance", "`distances`"),
    (by_index(matrices={"a": MATRIX, "b": MATRIX}), "/vehicles/0/profile", "'a', 'b'"),
    (by_index({"profile": "b"}, matrices={"a": MATRIX}), "/vehicles/0/profile", "only 'a'"),
    (with_van(profile="bike"), "/vehicles/0/profile", "needs `matrices`"),
    (by_index({"start": {"node": "c"}}, network=NETWORK), "/vehicles/0/start/node", "No edge"),
]
SIZES = [
    (with_stop(*[[0, 1]] * 101), WINDOWS, "the limit, 100"),
    (with_van(breaks=[{"duration": 1}] * 21), "/vehicles/0/breaks", "the limit, 20"),
    (with_order(amount=dict.fromkeys(range(33), 1)), "/orders/0/amount", "the limit, 32"),
    (
        problem(*(order(n, 1, amount={n: 1}) for n in range(33))),
        "/orders/32/amount",
        "the limit, 32",
    ),
    (with_order(meta=reduce(lambda m, _: {"a": m}, range(33), 1)), "/orders/0/meta", "limit, 32"),
    (problem(options={"time_limit": 3601}), "/options/time_limit", "3600 s"),
    (problem(options={"nrpa": {"level": 11}}), "/options/nrpa/level", "equal to 10"),
    (
        problem(*(order(n, 1, 2) for n in range(2500)), options={"nrpa": {"level": 10}}),
        "/options/nrpa/level",
        "1024 MiB",
    ),
]


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [*KEYS, *NUMBERS, *TIMES, *REFERENCES, *TRAVEL, *SIZES],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named_at_its_place(body, pointer, words):
    found = faults(read, body)
    assert list(found) == [pointer]
    assert words in found[pointer]


@pytest.mark.parametrize(
    ("body", "limit", "pointer"),
    [
        (problem({}, {}), "max_orders", "/orders"),
        (problem(vehicles=[{}, {}]), "max_vehicles", "/vehicles"),
        (problem(network={"edges": [{}, {}]}), "max_edges", "/network/edges"),
    ],
)
def test_an_operators_limit_comes_before_other_faults(body, limit, pointer):
    found = faults(read, body, **{limit: 1})
    assert list(found) == [pointer]
    assert found[pointer].endswith(" 1.")


@pytest.mark.parametrize(
    ("given", "pointer", "words"),
    [
        (tours(bike="+A"), "/tours/0/vehicle", "no vehicle 'bike'"),
        (tours(van="+A") + tours(van="-A"), "/tours/1/vehicle", "two tours"),
        (tours(van="+A -B"), "/tours/0/stops/1", "no order 'B'"),
        (tours(van="+A +A"), "/tours/0/stops/1", "already"),
        (tours(van="+"), "/tours/0/stops/0", "needs its `order`"),
        (tours(van="+A ~ -A"), "/tours/0/stops", "has 0 break(s)"),
    ],
)
def test_tours_to_evaluate_must_belong_to_the_problem(given, pointer, words):
    assert words in faults(worked_out, with_order(id="A") | {"tours": given})[pointer]


def test_every_fault_names_its_order_or_vehicle():
    found = faults(read, problem(order("A", 1, amount=-1), vehicles=[van(7, capacity=-1)]))
    assert found["/orders/0/amount"].startswith("Order 'A': ")
    assert found["/vehicles/0/capacity"].startswith("Vehicle 7: ")


def test_a_large_input_is_not_echoed():
    long = "x" * 10_000
    found = faults(read, problem(*[order(long, 1, amount=long, **{long: 1})] * 100, objective=long))
    assert len(found) == 50
    assert max(len(pointer + detail) for pointer, detail in found.items()) < 400


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        *((name, "An offset does not say") for name in ("UTC+1", "GMT-5", "+01:00", "UTC +5:30")),
        ("W. Europe Standard Time", "Windows's name for 'Europe/Berlin'"),
        ("Berlin", "Did you mean 'Europe/Berlin'?"),
        *((name, "as 'Area/City'") for name in ("Europe/Munich", "CEST", "America/Boston")),
    ],
)
def test_a_zone_is_guessed_only_where_the_clock_is_sure(name, advice):
    detail = faults(read, problem(timezone=name))["/timezone"]
    assert advice in detail
    assert ("Did you mean" in detail) == ("Did you mean" in advice)
