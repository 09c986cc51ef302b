"""The kinds of file, and where the table is in one."""

import io
import zipfile
from datetime import date, datetime, time

import pytest
from xlsxwriter import Workbook

from app.formats.sheets.confinement import ExhaustedError, confined
from app.formats.sheets.exchange import Edit
from benchmarks.problems.workbooks import as_csv, as_ods, as_xlsx
from tests.support.sheets import (
    imported,
    only_fault,
    orders_of,
    refusal,
    with_cells,
    with_far_cell,
    with_part,
)

ROWS = [
    ["id", "Customer", "lat", "lon", "from", "to", "service", "amount", "date"],
    [
        "007",
        "Café, Müller",
        52.5,
        13.4,
        time(9),
        datetime(2027, 3, 2, 12),
        7.5,
        2,
        date(2027, 3, 2),
    ],
    [8, "", 52.51, 13.41, "", "", "", "", ""],
]
ORDERS = [
    {
        "id": "007",
        "delivery": {
            "location": {"lat": 52.5, "lon": 13.4},
            "time_windows": [["09:00", "2027-03-02T12:00:00"]],
            "service": 450,
        },
        "amount": 2,
        "meta": {"Customer": "Café, Müller"},
    },
    {"id": "8", "delivery": {"location": {"lat": 52.51, "lon": 13.41}}},
]
TEXT = as_csv(ROWS).decode()
GERMAN = (
    "id;Customer;lat;lon;from;to;service;amount;date\r\n"
    "007;Café, Müller;52,5;13,4;9:00;02.03.2027 12:00;7,5;2;02.03.2027\r\n8;;52,51;13,41;;;;;\r\n"
)
VANS = [["id", "capacity", "start_lat", "start_lon"], ["van", 9, 52.5, 13.4]]
SAME = {
    "csv": TEXT,
    "xlsx": as_xlsx({"Sheet1": ROWS}),
    "ods": as_ods({"Sheet1": ROWS}),
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "semicolons": GERMAN,
    "tabs": GERMAN.replace(";", "\t"),
    "bars": GERMAN.replace(";", "|"),
    "sep line": "sep=;\r\n" + GERMAN,
    "old mac": TEXT.replace("\r\n", "\r"),
    "spaces": GERMAN.replace("Café, Müller", '"Café, Müller"').replace(";", " ; "),
    "guarded id": TEXT.replace("007", '="007"'),
    "title": "Orders, week 9\nDate,2027-03-01\n\n" + TEXT + ",,,\n\n",
    "totals": TEXT + "Total,,,,,,7.5,2,\n",
    "joined": TEXT.replace("\n8", f"\n{TEXT.split()[0]}\n8"),
    "units": TEXT.replace("date\r\n", "date\r\n,,,,hh:mm,hh:mm,min,,\r\n"),
    "offset": as_xlsx({"Notes": [["Read me"]], "Day": [[], *(["", *row] for row in ROWS)]}),
}


@pytest.mark.parametrize("name", SAME)
def test_every_way_of_saving_gives_the_same_orders(name):
    assert orders_of(SAME[name]) == ORDERS


def test_rows_are_counted_as_the_sheet_shows_them():
    found = imported('Monday\n\naddress,notes\nMain St,"two\nlines"\n,\nHigh St,\n')
    assert found.rows.orders == [4, 6]
    assert [order["id"] for order in found.problem["orders"]] == ["4", "6"]


def test_a_list_of_addresses_needs_no_quotation_marks():
    [order] = orders_of("Address\n1 Main St, Leeds\n")
    assert order["delivery"]["location"] == {"address": "1 Main St, Leeds"}


def test_windows_1252_is_named_and_another_code_page_is_asked_for():
    assert "Windows-1252. If 'Café' is garbled" in imported(TEXT.encode("cp1252")).warnings[0]
    russian = "address\nЖилищный\n".encode("cp1251")
    assert only_fault(russian).pointer == "/encoding"
    [order] = orders_of(russian, encoding="cp1251")
    assert order["delivery"]["location"] == {"address": "Жилищный"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("\n", "It is empty"),
        ("address\n", "It has no orders"),
        ("Main St,5\nHigh St,6\n", "No column says where"),
        ('address,id\n"Main St,1\nHigh St,2\n', "In row 2, a cell opens with a quotation mark"),
        ("address,id\n1, Main St,7\nHigh St,8\n", "row 2: It has 3 cells, and the header 2"),
        ("id,address,notes\n7,1, Main St,\n8,High St,\n9,Low St,\n", "row 2: It has 4 cells"),
        ('{"orders": []}', "This is JSON"),
        (b"%PDF-1.7", "This is a PDF document. Save it as CSV"),
        (SAME["xlsx"][:-40], "It is damaged"),
        (with_far_cell(b"Z170000"), "spans more than"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused(content, words):
    assert words in str(refusal(content))


def test_a_workbook_that_unpacks_to_gigabytes_is_refused_unread():
    workbook = bytearray(SAME["xlsx"])
    entry = workbook.index(b"PK\x01\x02")  # the directory's first, with its size at byte 24
    workbook[entry + 24 : entry + 28] = (3 * 2**30).to_bytes(4, "little")
    assert "It unpacks to more than" in only_fault(bytes(workbook)).cause


def test_confined_work_ends_at_its_limit_on_memory():
    assert confined(lambda: len(bytearray(2**20)), 2**26, 10) == 2**20
    with pytest.raises(ExhaustedError):
        confined(lambda: bytearray(2**30), 2**26, 10)


@pytest.mark.parametrize("save", [as_xlsx, as_ods])
@pytest.mark.parametrize("names", [("Fleet", "Orders"), ("Tabelle1", "Tabelle2")])
def test_one_workbook_may_hold_both(save, names):
    problem = imported(save(dict(zip(names, (VANS, ROWS), strict=True))), None).problem
    assert (problem["orders"], problem["vehicles"][0]["capacity"]) == (ORDERS, 9)


def test_among_several_sheets_of_orders_one_can_be_named():
    workbook = as_xlsx({"Mon": [["address"], ["Main St"]], "Tue": ROWS})
    first = imported(workbook)
    assert first.tabs == ["Mon", "Tue"]
    assert "sheet 'Mon': This is read as the orders, and not 'Tue'." in first.warnings[0]
    assert orders_of(workbook, tab="tue") == ORDERS
    assert "The file has 'Mon', 'Tue'" in only_fault(workbook, tab="Wed").cause


def with_amount(cell):
    rows = [["address", "amount"], ["Main St", 5]]
    return with_cells(rows, b'<c r="B2"><v>5</v></c>', cell)


ODS_ERROR = (
    b'<table:table-cell table:formula="of:=NA()" office:value-type="string" office:string-value=""'
    b' calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
)


@pytest.mark.parametrize(
    ("workbook", "words"),
    [
        (with_amount(b'<c r="B2" t="e"><f>NA()</f><v>#N/A</v></c>'), "the error #N/A"),
        (with_amount(b'<c r="B2"><f>2+3</f><v/></c>'), "saved without its result"),
        (as_ods({"Sheet1": [["address", "amount"], ["Main St", ODS_ERROR]]}), "the error #N/A"),
    ],
    ids=["xlsx error", "no result", "ods error"],
)
def test_a_formula_with_no_value_is_not_an_empty_cell(workbook, words):
    fault = only_fault(workbook)
    assert fault.detail.startswith("orders.csv, sheet 'Sheet1', row 2, column 'amount': ")
    assert words in fault.cause


def test_a_formula_counts_as_its_result():
    assert orders_of(with_amount(b'<c r="B2"><f>2+4</f><v>6</v></c>'))[0]["amount"] == 6


def test_an_xlsx_is_read_as_it_is_shown():
    with Workbook(file := io.BytesIO()) as book:
        sheet, clock = book.add_worksheet(), book.add_format({"num_format": "h:mm"})
        sheet.write_row(0, 0, ["id", "address", "from", "to"])
        sheet.write_column(1, 0, [7, 8], book.add_format({"num_format": "000"}))
        sheet.merge_range("B2:B3", "Main St")
        sheet.write_row(1, 2, [0.374999999, 1], clock)
        sheet.write_row(2, 2, [0.75, 1.25], clock)
        sheet.set_row(2, options={"hidden": True})
    found = imported(file.getvalue())
    assert [(order["id"], *order["delivery"].values()) for order in found.problem["orders"]] == [
        ("007", {"address": "Main St"}, [["09:00", "24:00"]]),
        ("008", {"address": "Main St"}, [["18:00", "30:00"]]),
    ]
    assert "hidden rows" in found.warnings[0]


def test_an_ods_is_read_as_it_is_shown():
    cell = b"<table:table-cell %s><text:p>%s</text:p></table:table-cell>"
    padded = cell % (b'office:value-type="float" office:value="7"', b"007")
    merged = cell % (b'office:value-type="string" table:number-rows-spanned="2"', b"Main St")
    late = cell % (b'office:value-type="time" office:time-value="PT30H15M00S"', b"30:15")
    rows = [
        ["id", "address", "to"],
        [padded, merged, ""],
        [8, b"<table:covered-table-cell/>", late],
    ]
    place = {"location": {"address": "Main St"}}
    assert orders_of(as_ods({"Sheet1": rows})) == [
        {"id": "007", "delivery": place},
        {"id": "8", "delivery": place | {"time_windows": [[None, "30:15"]]}},
    ]


def test_a_zip_of_something_else_is_no_workbook():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("orders.csv", TEXT)
    broken = with_part(SAME["xlsx"], "xl/styles.xml", lambda xml: xml[:-9])
    for content in (file.getvalue(), broken):
        assert "no XLSX, ODS or XLS workbook" in only_fault(content).cause


def test_edits_replace_cells_add_columns_and_leave_rows_out():
    edits = [
        Edit(sheet="orders", row=2),
        Edit(sheet="orders", row=3, column="lat", value=52.6),
        Edit(sheet="orders", row=3, column="to", value="10:00"),
        Edit(sheet="orders", row=3, column="skills", value="crane"),
    ]
    place = {"location": {"lat": 52.6, "lon": 13.41}, "time_windows": [[None, "10:00"]]}
    for content in (TEXT, SAME["xlsx"]):
        assert orders_of(content, edits=edits) == [
            {"id": "8", "delivery": place, "skills": ["crane"]}
        ]
    assert only_fault(TEXT, edits=[Edit(sheet="orders", row=1)]).pointer == "/edits"
