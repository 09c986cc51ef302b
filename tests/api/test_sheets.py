import csv
import io
import json

import pytest
from python_calamine import CalamineWorkbook

from tests.support.needs import ROOT
from tests.support.sheets import DAY, VAN, with_far_cell

EXAMPLES = {name: (ROOT / f"examples/{name}.csv").read_bytes() for name in ("orders", "vehicles")}


def post(service, orders, vehicles=VAN, **fields):
    files = {"orders": ("day.csv", orders), "vehicles": ("vans.csv", vehicles)}
    return service.client.post("/v1/imports", files=files, data=DAY | fields)


def test_sheets_become_a_job_and_its_plan_a_sheet(server):
    found = post(server, **EXAMPLES).json()
    assert (found["rows"]["vehicles"], found["warnings"]) == ([2, 2, 3], [])
    problem = found["problem"] | {"options": {"seed": 1, "max_iterations": 20}}
    job = server.job(job_id := server.submit(problem), wait=30)

    answer = server.client.get(f"/v1/jobs/{job_id}/stops.csv")
    assert answer.headers["content-type"] == "text/csv; charset=utf-8"
    assert answer.headers["content-disposition"] == 'attachment; filename="stops.csv"'
    rows = csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig")))
    assert sorted(row["order"] for row in rows if row["order"]) == [f"{n:03}" for n in range(1, 13)]
    plan = {"problem": problem, "solution": job["solution"]}
    assert server.client.post("/v1/stops.csv", json=plan).content == answer.content

    used = [tour["vehicle"] for tour in job["solution"]["tours"]]
    for answer in (
        server.client.get(f"/v1/jobs/{job_id}/stops.xlsx"),
        server.client.post("/v1/stops.xlsx", json=plan),
    ):
        names = CalamineWorkbook.from_filelike(io.BytesIO(answer.content)).sheet_names
        assert names == [*used, "Summary", "Warnings"]

    plan["solution"]["tours"][0]["stops"][0]["load"] = {str(n): 1 for n in range(33)}
    assert "too many dimensions" in server.client.post("/v1/stops.csv", json=plan).json()["detail"]
    plan["solution"]["unassigned"] = [{"order": "?", "reason": "no_room", "detail": ""}]
    [fault] = server.client.post("/v1/stops.csv", json=plan).json()["errors"]
    assert fault["pointer"] == "/solution/unassigned/0/order"


def test_a_refusal_names_the_cell_and_an_edit_mends_it(server):
    orders = "Wo,Until\nMain St,noonish\n"
    answer = post(server, orders, map="Wo=address")
    assert (answer.status_code, answer.headers["content-type"]) == (422, "application/problem+json")
    cause = "Expected a time such as 09:00, not 'noonish'."
    assert answer.json()["errors"] == [
        {
            "pointer": "/orders",
            "detail": f"day.csv, row 2, column 'Until': {cause}",
            "cause": cause,
            **{"sheet": "orders", "row": 2, "column": "Until", "cell": "noonish"},
            "cells": {"Wo": "Main St", "Until": "noonish"},
        }
    ]
    assert [column["key"] for column in answer.json()["columns"][:2]] == ["address", "to"]
    edits = json.dumps([{"sheet": "orders", "row": 2, "column": "Until", "value": "12:00"}])
    [order] = post(server, orders, map="Wo=address", edits=edits).json()["problem"]["orders"]
    assert order["delivery"]["time_windows"] == [[None, "12:00"]]


def test_a_small_file_that_asks_for_gigabytes_harms_nothing(server):
    answer = post(server, with_far_cell(b"CV1000000"))
    assert answer.status_code == 422
    assert "stray cell" in answer.json()["detail"]
    assert post(server, "address\nMain St\n").status_code == 200


@pytest.mark.parametrize(
    ("fields", "pointer", "words"),
    [
        ({"timzone": "UTC"}, "", "Did you mean 'timezone'?"),
        ({"date": ["2027-03-02"] * 2}, "/date", "2 times"),
        ({"date": "03/04/2027"}, "/date", "year-month-day"),
        ({"edits": "[{}]"}, "/edits", "/edits/0/sheet"),
        ({"edits": "row 2"}, "/edits", "Invalid JSON"),
    ],
)
def test_a_faulty_field_is_named(server, fields, pointer, words):
    [fault] = post(server, "address\nMain St\n", **fields).json()["errors"]
    assert fault["pointer"] == pointer
    assert words in fault["detail"]


def test_only_a_whole_form_is_read(server):
    request = server.client.build_request("POST", "/v1/imports", files=EXAMPLES)
    kind = {"Content-Type": request.headers["content-type"]}
    for content, headers in ((request.read()[:-60], kind), (EXAMPLES["orders"], {})):
        answer = server.client.post("/v1/imports", content=content, headers=headers)
        assert "Expected a whole multipart form" in answer.json()["detail"]


def test_keys_and_limits_hold_here_too(strict):
    assert "51 orders are more" in post(strict, "address\n" + "Main St\n" * 51).json()["detail"]
    assert post(strict, "x" * 100_000).status_code == 413
    stranger = {"Authorization": "Bearer nobody"}
    assert strict.client.post("/v1/imports", files=EXAMPLES, headers=stranger).status_code == 401
    job_id = strict.submit(post(strict, "lat,lon\n52.5,13.4\n").json()["problem"])
    assert strict.client.get(f"/v1/jobs/{job_id}/stops.xlsx").status_code == 409
