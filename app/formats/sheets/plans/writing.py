"""A plan as CSV or XLSX, in which no text can become a formula."""

import csv
import io
import re
from collections.abc import Sequence
from datetime import datetime
from itertools import chain
from math import isfinite

from xlsxwriter import Workbook

from app.formats.sheets.plans.stops import PlanRows, Row, Value
from app.schema.problem import Problem
from app.schema.solution import Solution

# At the start of a cell, or of what becomes one where the list separator is a semicolon
_FORMULA = re.compile(
    r"\A(?=[\t\r\n]|\s*[-+=@\uff0b\uff0d\uff1d\uff20])|(?<=[;\t\r\n])(?=\s*=|\"*[-+=@])"
)
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\\0-\x1f\ufffe\uffff]")
_LONGEST_NAME = 31
_WIDTHS = (8, 45)  # of a column, in characters


def write_csv(problem: Problem, solution: Solution) -> bytes:
    plan = PlanRows(problem, solution)
    rows = [*chain.from_iterable(plan.tours), *plan.unassigned]
    headers, text = plan.headers(rows), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(_as_text, headers))
    writer.writerows([_as_text(row.get(header, "")) for header in headers] for row in rows)
    # Without the byte-order mark, Excel takes it for Windows-1252.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def write_xlsx(problem: Problem, solution: Solution) -> bytes:
    plan, file = PlanRows(problem, solution), io.BytesIO()
    stops = list(chain.from_iterable(plan.tours))
    days = {cell.date() for row in stops for cell in row.values() if isinstance(cell, datetime)}
    with Workbook(file, {"in_memory": True}) as workbook:
        book = _Book(workbook, "hh:mm" if len(days) == 1 else "yyyy-mm-dd hh:mm")
        headers = plan.headers(stops)
        for tour, rows in zip(solution.tours, plan.tours, strict=True):
            book.add(book.free_name(str(tour.vehicle)), headers, rows)
        if plan.unassigned:
            book.add("Unassigned", plan.headers(plan.unassigned, ()), plan.unassigned)
        summary = plan.summary()
        book.add("Summary", list(max(summary, key=len, default=["vehicle"])), summary)
        if solution.warnings:
            book.add("Warnings", ["warning"], [{"warning": each} for each in solution.warnings])
    return file.getvalue()


class _Book:
    def __init__(self, workbook: Workbook, time_format: str) -> None:
        self._workbook = workbook
        self._bold = workbook.add_format({"bold": True})
        self._text = workbook.add_format({"num_format": "@"})  # and stays so when it is edited
        self._time = workbook.add_format({"num_format": time_format})
        self._time_width = len(time_format)
        self._taken = {"unassigned", "summary", "warnings", "history"}  # the last is Excel's

    def free_name(self, wanted: str) -> str:
        base = _NOT_IN_A_NAME.sub("_", wanted)
        name, number = _cut(base, _LONGEST_NAME) or "_", 1
        while name.casefold() in self._taken:
            suffix = f" ({(number := number + 1)})"
            name = _cut(base, _LONGEST_NAME - len(suffix)) + suffix
        self._taken.add(name.casefold())
        return name

    def add(self, name: str, headers: Sequence[str], rows: Sequence[Row]) -> None:
        sheet = self._workbook.add_worksheet(name)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for column, header in enumerate(headers):
            cells, width = [header, *(row.get(header) for row in rows)], _WIDTHS[0]
            for number, cell in enumerate(cells):
                if isinstance(cell, str):
                    width = max(width, len(cell))
                    style = self._text if number else self._bold
                    if cell.startswith("<r>"):  # XlsxWriter would pass it on as XML
                        sheet.write_rich_string(number, column, "<", "r", cell[2:], style)
                    else:
                        sheet.write_string(number, column, cell, style)
                elif isinstance(cell, datetime):
                    width = max(width, self._time_width)
                    sheet.write_datetime(number, column, _local(cell), self._time)
                elif cell is not None and isfinite(cell):
                    sheet.write_number(number, column, cell)
            sheet.set_column(column, column, min(width + 2, _WIDTHS[1]))


def _cut(name: str, length: int) -> str:
    """Excel counts an emoji as two characters, and allows no apostrophe at either end."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip("' ")


def _local(time: datetime) -> datetime:
    """As the clock shows it, to the second: spreadsheets know no offsets."""
    return time.replace(tzinfo=None, microsecond=0)


def _as_text(value: Value) -> str:
    if isinstance(value, str):
        return _FORMULA.sub("'", value)
    return str(_local(value)) if isinstance(value, datetime) else f"{value:.15g}"
