"""Rows as the files that spreadsheet programs save."""

import csv
import io
import zipfile
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from xml.sax.saxutils import escape, quoteattr

from xlsxwriter import Workbook

Rows = Sequence[Sequence[object]]

_FORMATS = {time: "h:mm", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd h:mm"}
_OASIS = "urn:oasis:names:tc:opendocument:xmlns"
_ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def as_csv(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def as_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    sheet.write(row, column, cell, formats.get(type(cell)))
    return file.getvalue()


def as_ods(sheets: Mapping[str, Rows]) -> bytes:
    """A cell of bytes is its XML."""
    spaces = " ".join(f'xmlns:{name}="{_OASIS}:{name}:1.0"' for name in ("office", "table", "text"))
    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>{''.join(map(_ods_row, rows))}</table:table>"
        for name, rows in sheets.items()
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", _ODS_TYPE, zipfile.ZIP_STORED)
        archive.writestr(
            "META-INF/manifest.xml", f'<manifest:manifest xmlns:manifest="{_OASIS}:manifest:1.0"/>'
        )
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces} xmlns:calcext="calcext"><office:body>'
            f"<office:spreadsheet>{tables}</office:spreadsheet>"
            "</office:body></office:document-content>",
        )
    return file.getvalue()


def _ods_row(cells: Sequence[object]) -> str:
    return f"<table:table-row>{''.join(map(_ods_cell, cells))}</table:table-row>"


def _ods_cell(cell: object) -> str:
    match cell:
        case "":
            return "<table:table-cell/>"
        case bytes():
            return cell.decode()
        case time():
            kind, value = "time", f' office:time-value="PT{cell:%HH%MM%SS}"'
        case date():
            kind, value = "date", f' office:date-value="{cell.isoformat()}"'
        case int() | float():
            kind, value = "float", f' office:value="{cell}"'
        case _:
            kind, value = "string", ""
    return (
        f'<table:table-cell office:value-type="{kind}"{value} calcext:value-type="{kind}">'
        f"<text:p>{escape(str(cell))}</text:p></table:table-cell>"
    )
