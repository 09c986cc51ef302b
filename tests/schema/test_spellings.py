"""Ordinary variations of a request give the clean problem."""

from datetime import UTC, datetime

import pytest

from app.schema.problem import Evaluation, Problem
from tests.support.line import order, problem, read, stop, van, worked_out

COMPOSED, DECOMPOSED = "K\u00fchl", "Ku\u0308hl"


def one_stop(**fields):
    return problem(order("A", {"location": {"x": 1, "y": 0}, **fields}))


@pytest.mark.parametrize(
    ("variant", "clean"),
    [
        (one_stop(service="300"), one_stop(service=300)),
        (one_stop(service="PT5M"), one_stop(service=300)),
        (one_stop(service=" p1dt0.5s"), one_stop(service=86400.5)),
        (one_stop(service=None, meta=None, time_windows=None), one_stop()),
        (one_stop(time_windows=[1, 2]), one_stop(time_windows=[[1, 2]])),
        (one_stop(time_windows=[None, "2"]), one_stop(time_windows=[[None, 2]])),
        (one_stop(time_windows=[None, [], [1, 2]]), one_stop(time_windows=[[1, 2]])),
        (
            one_stop(time_windows=["2027-03-02 08:00z", None]),
            one_stop(time_windows=["2027-03-02T08:00:00+00:00", None]),
        ),
        (
            one_stop(time_windows=[None, "2027-02-28T24:00:00+01:00"]),
            one_stop(time_windows=[None, "2027-03-01T00:00+01:00"]),
        ),
        (one_stop(location={"x": "1", "y": "0.0", "lat": None}), one_stop()),
        (problem(order(7.0, 1)), problem(order(7, 1))),
        (problem(order("A", 1, skills=[3])), problem(order("A", 1, skills=["3"]))),
        (
            problem(order("A", 1, amount={"kg": "2.5", "m3": None})),
            problem(order("A", 1, amount={"kg": 2.5})),
        ),
        (
            problem(objective="Makespan", on_infeasible="DROP", options={"seed": "1"}),
            problem(objective="makespan", on_infeasible="drop", options={"seed": 1}),
        ),
    ],
)
def test_a_variant_reads_as_the_clean_form(variant, clean):
    assert read(variant).model_dump() == read(clean).model_dump()


@pytest.mark.parametrize(
    "location",
    [
        {"lat": 52, "lng": 13},
        {"lat": 52, "long": "13", "lon": None},
        {"latitude": 52, "longitude": 13},
    ],
)
def test_coordinates_may_have_their_other_names(location):
    [vehicle] = read(problem(vehicles=[van(start=location)])).vehicles
    assert vehicle.start.model_dump() == {"lat": 52, "lon": 13}


@pytest.mark.parametrize(
    ("window", "pair"),
    [
        ({"start": 1, "end": 2}, (1, 2)),
        ({"to": "2", "from": 1}, (1, 2)),
        ({"end": 2}, (None, 2)),
        ({"from": 1, "to": None, "end": None}, (1, None)),
    ],
)
def test_a_window_may_name_its_ends(window, pair):
    vehicle = van(shift=window, breaks=[{"duration": 1, "time_windows": window}])
    found = read(problem(order("A", stop(1, window)), vehicles=[vehicle]))
    assert [window for _, window in found.windows()] == [pair] * 3


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *((text, 300) for text in ("00:05:00", "0:05:00.000", "300s", "300000 ms", "5m")),
        *((text, 300) for text in ("5 min", "5 Minutes", "5\xa0min.", "P0Y0M0DT0H5M0S")),
        *((text, 5400) for text in ("1h30m", "1.5 h", "1 hour and 30 minutes", "1h30m0s")),
        *((text, 93600) for text in ("1.02:00:00", "1 day, 2:00:00", "26:00:00", "1d 2h")),
    ],
)
def test_a_duration_may_name_its_units(text, seconds):
    assert read(one_stop(service=text)).orders[0].pickup.service == seconds


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-02 07:00:00 UTC",
        "2027-03-02T07:00:00.000Z",
        "2027-03-02T08:00:00+01:00[Europe/Berlin]",
        "2027-03-02T07:00:00Z[Europe/Berlin]",
        "2027-03-02T07:00Z[UTC]",
        "2027-03-02 08:00 Europe/Berlin",
        "2027-03-02 08:00:00 +0100",
        "2027-03-02 08:00:00 +0100 CET",
        "2027-03-02 08:00 GMT+1",
        "2027-03-02 08:00:00+01",
        "Tue, 02 Mar 2027 07:00:00 GMT",
    ],
)
def test_a_timestamp_may_be_written_as_any_language_prints_it(text):
    [(opens, _)] = read(one_stop(time_windows=[text, None])).orders[0].pickup.time_windows
    assert opens == datetime(2027, 3, 2, 7, tzinfo=UTC)


def test_an_empty_list_is_an_empty_object_as_php_writes_it():
    found = read(problem(order("A", 1, meta=[], amount=[]), options=[]))
    assert found == read(problem(order("A", 1, meta={}, amount={})))


@pytest.mark.parametrize(("one", "other"), [(COMPOSED, DECOMPOSED), (DECOMPOSED, COMPOSED)])
def test_names_match_in_either_form_of_unicode(one, other):
    request = problem(
        order(one, {"node": one}, skills=[one], amount={one: 2}, vehicle=one),
        vehicles=[van(other, {"node": "depot"}, skills=[other], capacity={other: 1})],
        network={"edges": [{"from": "depot", "to": other, "duration": 5}]},
    )
    solution = worked_out(request, **{one: f"+{other}"})
    [tour] = solution["tours"]
    assert (tour["vehicle"], tour["stops"][1]["order"], solution["cost"]) == (other, one, 5)
    assert tour["stops"][1]["violations"] == [{"kind": "capacity", "excess": 1}]
    assert solution["warnings"] == []


def test_ids_come_back_as_sent_however_a_reference_spells_them():
    request = problem(order(7, stop(1), vehicle="1"), order("8", 2), vehicles=[van(1)])
    [tour] = worked_out(request, **{"1": "+7 +8"})["tours"]
    assert [tour["vehicle"], *(each["order"] for each in tour["stops"][1:])] == [1, 7, "8"]


def test_the_published_examples_are_valid():
    assert read(Problem.example).objective == "makespan"
    assert worked_out(Evaluation.example)["cost"] == 95
