import csv
import json

import pytest

from app.cli import main
from tests.support.addresses import nominatim_url
from tests.support.needs import ROOT

ORDERS, VEHICLES = (str(ROOT / f"examples/{name}.csv") for name in ("orders", "vehicles"))
DAY = "--date=2027-03-02", "--timezone=Europe/Berlin", "--seed=1", "--max-iterations=50"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(["solve", *arguments]), *capsys.readouterr())


def test_the_example_is_planned_and_written_in_every_form(run, tmp_path):
    outputs = [f"--output=plan.{kind}" for kind in ("CSV", "xlsx", "geojson", "json")]
    status, out, err = run(ORDERS, "--vehicles", VEHICLES, *DAY, *outputs)
    assert (status, "0 violations, 0 unassigned" in out) == (0, True)
    assert "service (min), weight (kg) as amount. Only kept: customer, notes." in err
    assert "Café Lindner" in (tmp_path / "plan.CSV").read_text("utf-8")
    assert (tmp_path / "plan.xlsx").read_bytes().startswith(b"PK")
    tours = json.loads((tmp_path / "plan.json").read_bytes())["tours"]
    features = json.loads((tmp_path / "plan.geojson").read_bytes())["features"]
    assert len(features) == 12 + 3 * len(tours)


def test_faults_name_the_file_the_row_and_the_flag(run, tmp_path):
    (tmp_path / "day.csv").write_text("Wo,date\nMain St,03/04/2027\n")
    status, _, err = run("day.csv", "--vehicles", VEHICLES, "--map", "Wo=address")
    assert status == 2
    assert err.startswith("day.csv, row 2, column 'date': '03/04/2027' could be")
    assert "give the day as --date." in err


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("--output=plan.pdf", "must end in one of .csv"),
        ("--output=nowhere/plan.csv", "No file can be written there"),
        ("--output=./day.csv", "would overwrite the input"),
        ("--vehicles=vans.csv", "vans.csv: No such file"),
    ],
)
def test_a_faulty_flag_is_refused_before_the_search(run, tmp_path, flag, words):
    (tmp_path / "day.csv").write_text("lat,lon\n52.5,13.4\n")
    status, out, err = run("day.csv", flag)
    assert (status, out, words in err) == (2, "", True)


def test_a_plan_that_cannot_be_written_is_still_printed(run, tmp_path):
    (tmp_path / "day").write_text("2\n0 1\n1 0\n0 9\n0 9\n")
    status, out, err = run("day", "--output=plan.geojson", "--output=plan.csv")
    assert (status, "Cost 2" in out, "GeoJSON needs `lat`" in err) == (2, True, True)
    assert (tmp_path / "plan.csv").exists()


@pytest.mark.slow
def test_every_address_of_the_monaco_example_is_a_house(run, tmp_path, monkeypatch):
    monkeypatch.setenv("TOURWRIGHT_GEOCODER_URL", nominatim_url())
    monkeypatch.setenv("TOURWRIGHT_GEOCODER_RATE", "100")
    monkeypatch.setenv("TOURWRIGHT_DATABASE_URL", f"sqlite:///{tmp_path}/jobs.sqlite")
    orders, vehicles = (str(ROOT / f"examples/monaco-{n}.csv") for n in ("orders", "vehicles"))
    status, out, _ = run(orders, "--vehicles", vehicles, *DAY, "--output=plan.csv")
    assert (status, "0 violations, 0 unassigned" in out) == (0, True)
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert {(row["precision"], row["lat"][:4], row.get("doubt")) for row in rows} == {
        ("house", "43.7", None)
    }
    assert sum(row["type"] == "delivery" for row in rows) == 8
