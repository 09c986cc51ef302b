import json

import pytest

from app.cli import main
from app.formats.vroom.request import EXAMPLE


@pytest.fixture
def run(tmp_path, capsys):
    def run(request, *flags):
        path = tmp_path / "request.json"
        path.write_text(json.dumps(request), encoding="utf-16")
        return main(["solve", str(path), *flags]), *capsys.readouterr()

    return run


def test_json_is_vrooms_answer(run):
    status, out, _ = run(EXAMPLE, "--json", "--seed=3", "--time-limit=5", "--threads=2")
    assert (status, json.loads(out)["summary"]["cost"]) == (0, 185)
    assert "null" not in out


def test_the_routes_and_what_is_left_out_are_listed(run):
    crane_job = {"id": 7, "location_index": 1, "skills": [1]}
    _, out, _ = run(EXAMPLE | {"jobs": [*EXAMPLE["jobs"], crane_job]})
    assert [" ".join(line.split()) for line in out.splitlines() if line] == [
        "Vehicle 1: cost 185, travel 185",
        "Step Id Arrive Wait Work Load",
        "start 0 0 0",
        "job 1 60 0 0",
        "job 2 105 0 0",
        "end 185 0 0",
        "Unassigned",
        "job 7",
        "Cost 185, routes 1, unassigned 1.",
    ]


@pytest.mark.parametrize(
    ("change", "flags", "message"),
    [
        ({"jobs": [{"id": 1}]}, [], "request.json: /jobs/0: needs a location"),
        ({}, ["--objective=distance"], "--objective does not apply"),
        ({}, ["--time-limit=-1"], "time_limit"),
    ],
)
def test_bad_input_is_named(run, change, flags, message):
    status, out, err = run(EXAMPLE | change, *flags)
    assert (status, out) == (2, "") and message in err
