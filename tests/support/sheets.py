"""Small sheets, read in the test's own process."""

import io
import zipfile

import pytest

from app.formats.sheets.exchange import InvalidSheets, Sources, Upload
from app.formats.sheets.reading import read_sheets
from app.schema.limits import Limits
from benchmarks.problems.workbooks import as_xlsx

VAN = "id,start_lat,start_lon\nvan,52.52,13.4\n"
DAY = {"date": "2027-03-02", "timezone": "Europe/Berlin"}


def upload(name, content):
    return content and Upload(name, content.encode() if isinstance(content, str) else content)


def imported(orders, vehicles=VAN, limits=None, **given):
    sources = Sources(upload("orders.csv", orders), upload("vans.csv", vehicles), **DAY | given)
    return read_sheets(sources, limits or Limits())


def orders_of(*files, **given):
    return imported(*files, **given).problem["orders"]


def refusal(*files, **given):
    with pytest.raises(InvalidSheets) as raised:
        imported(*files, **given)
    return raised.value


def only_fault(*files, **given):
    [fault] = refusal(*files, **given).faults
    return fault


def with_column(header, *cells, separator=","):
    """A sheet with a row for each cell."""
    rows = [("address", header), *(("Main St", f'"{cell}"') for cell in cells)]
    return "".join(separator.join(row) + "\n" for row in rows)


def with_part(workbook, name, change):
    """With `change` applied to one file in it."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return file.getvalue()


def with_cells(rows, old, new):
    """An XLSX whose sheet has other XML in one place."""

    def change(xml):
        assert old in xml
        return xml.replace(old, new)

    return with_part(as_xlsx({"Sheet1": rows}), "xl/worksheets/sheet1.xml", change)


def with_far_cell(reference):
    row = reference.lstrip(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ")
    far = b'<row r="%s"><c r="%s"><v>1</v></c></row></sheetData>' % (row, reference)
    return with_cells([["address"], ["Main St"]], b"</sheetData>", far)
