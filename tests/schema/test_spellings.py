"""Ordinary variations of a request give the clean problem."""

import pytest

from app.schema.problem import Evaluation, Problem
from tests.support.line import order, problem, read, stop, van, worked_out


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


def test_ids_come_back_as_sent_however_a_reference_spells_them():
    request = problem(order(7, stop(1), vehicle="1"), order("8", 2), vehicles=[van(1)])
    [tour] = worked_out(request, **{"1": "+7 +8"})["tours"]
    assert [tour["vehicle"], *(each["order"] for each in tour["stops"][1:])] == [1, 7, "8"]


def test_the_published_examples_are_valid():
    assert read(Problem.example).objective == "makespan"
    assert worked_out(Evaluation.example)["cost"] == 95
