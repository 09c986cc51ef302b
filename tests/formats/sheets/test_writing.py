import csv
import io
import zipfile
from datetime import datetime

import pytest
from python_calamine import CalamineWorkbook

from app.formats.sheets.plans.writing import write_csv, write_xlsx
from app.planning.evaluate import evaluate
from app.schema.limits import Limits
from app.schema.problem import Evaluation
from app.schema.reading import validate
from tests.support.sheets import DAY

FORMULAS = ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "\uff1d1", "a;=1", "{=1}", "<r><t>a</t></r>"]


def plan(*names, meta=None):
    """Each vehicle serves the order of its name, 10 minutes away. One more is left out."""
    stop = {"location": {"index": 1, "address": "Main St"}, "service": 300, "meta": meta}
    request = DAY | {
        "matrix": {"durations": [[0, 600], [600, 0]]},
        "vehicles": [{"id": n, "start": {"index": 0}, "shift": ["08:00", "09:00"]} for n in names],
        "orders": [
            *({"id": n, "delivery": stop, "amount": {"kg": 2}, "meta": {"type": n}} for n in names),
            {"id": "out", "pickup": stop, "skills": ["crane"]},
        ],
        "tours": [{"vehicle": n, "stops": [{"type": "delivery", "order": n}]} for n in names],
    }
    for vehicle in request["vehicles"]:
        vehicle["fixed_departure"] = True
    problem = validate(Evaluation, request, Limits())
    return problem, evaluate(problem)


def csv_rows(solved):
    return list(csv.DictReader(io.StringIO(write_csv(*solved).decode("utf-8-sig"), newline="")))


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_csv_has_a_row_for_each_stop_and_for_what_is_left_out():
    _, stop, left_out = csv_rows(plan("007", meta={"parcel": 123456789012345678, "floor": -1}))
    assert {header: cell for header, cell in stop.items() if cell} == {
        **{"vehicle": "007", "sequence": "1", "type": "delivery", "order": "007"},
        **{"address": "Main St", "index": "1", "load (kg)": "0"},
        **dict.fromkeys(("arrival", "start"), "2027-03-02 08:10:00"),
        **{"departure": "2027-03-02 08:15:00", "waiting (min)": "0", "slack (min)": "45"},
        **{"meta type": "007", "parcel": "123456789012345678", "floor": "-1"},
    }
    assert [left_out[key] for key in ("vehicle", "order", "reason")] == ["", "out", "skills"]


def test_xlsx_has_a_sheet_for_each_vehicle_whatever_its_id():
    names = ["a/b", "A?B", "Summary", "'quoted'", "x" * 40, "x" * 41, "\N{BICYCLE}" * 20]
    book = sheets(write_xlsx(*plan(*names)))
    assert list(book)[:9] == [
        *("a_b", "A_B (2)", "Summary (2)", "quoted", "x" * 31, "x" * 27 + " (2)"),
        *("\N{BICYCLE}" * 15, "Unassigned", "Summary"),
    ]
    stop = dict(zip(book["a_b"][0], book["a_b"][2], strict=True))
    assert (stop["vehicle"], stop["arrival"]) == ("a/b", datetime(2027, 3, 2, 8, 10))
    assert book["Summary"][1][:4] == ["a/b", 1, 10, 15]


@pytest.fixture(scope="module")
def hostile():
    return plan(*FORMULAS, meta={"=header": "x"})


def test_no_text_is_a_formula_in_csv(hostile):
    rows = csv_rows(hostile)
    guarded = [f"'{text}" for text in FORMULAS[:7]] + ["a;'=1", *FORMULAS[8:]]
    for header in ("vehicle", "order", "meta type"):
        assert [row[header].replace("\t'", "\t") for row in rows[1:-1:2]] == guarded
    assert "'=header" in rows[0]


def test_no_text_is_a_formula_in_xlsx(hostile):
    content = write_xlsx(*hostile)
    assert [row[0] for row in sheets(content)["Summary"][1:]] == FORMULAS
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"<f" in archive.read(n) for n in archive.namelist() if "sheets/" in n)


def test_rare_keys_of_meta_share_a_column():
    row = csv_rows(plan("van", meta={f"key {n}": n for n in range(101)}))[1]
    assert row["meta"] == '{"type": "van", "key 100": 100}'
