"""A sheet's rows under their headers, to be read a column at a time."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import Any, TypeVar

from app.formats.sheets.exchange import Column, Edit, SheetFault
from app.formats.sheets.files.grid import UNCALCULATED, Cell, Sheet, text_of
from app.formats.sheets.headers.header_row import find_header
from app.formats.sheets.headers.keys import META, Role
from app.formats.sheets.headers.mapping import HeaderMap
from app.formats.sheets.headers.meanings import usual_meaning
from app.formats.sheets.tables.body import Body
from app.formats.sheets.tables.findings import Findings
from app.schema.faults import quote

T = TypeVar("T")
Json = dict[str, Any]
_EMPTY: tuple[object, ...] = (None, [], {})

_SAMPLES, _LONGEST_SAMPLE, _LONGEST_CELL, _MOST_CELLS = 3, 80, 500, 40
_NOTHING = {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "null", "none", "any", "anytime"}
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0_]{3,12}[!?]|#+)|Err:\d{3}")


@dataclass(slots=True, eq=False)
class Field:
    """A column, with a cell for each row of the table."""

    header: str
    key: str
    unit: str | None
    rank: int
    cells: list[Cell]

    @property
    def is_empty(self) -> bool:
        return self.cells.count("") == len(self.cells)


class Table:
    """An index counts only the rows that hold data. `numbers` has what the sheet calls each."""

    def __init__(
        self, sheet: Sheet, role: Role, given: HeaderMap, edits: Sequence[Edit], findings: Findings
    ) -> None:
        self.name, self.separator = sheet.name, sheet.separator
        self.role, self.findings = role, findings
        self.faulty: set[int] = set()
        for doubt in sheet.doubts:
            findings.warn(f"{sheet.file}: {doubt}")
        header = find_header(sheet.rows, role, given)
        self.layout, body = header.layout, Body(sheet, header)
        for edit in (edit for edit in edits if edit.sheet == role):
            try:
                body.apply(edit)
            except ValueError as error:
                findings.fault_of_field("edits", str(error))
        for number, words in body.leave_out_others():
            findings.warn(f"{self._place(number, None)}: {words}", number and (role, words))
        self.numbers = sorted(body.rows)
        added = body.headers[len(header.meanings) :]
        meanings = header.meanings + [given.find(role, h) or usual_meaning(role, h) for h in added]
        columns = zip_longest(body.headers, *map(body.rows.__getitem__, self.numbers), fillvalue="")
        self.fields = [
            field
            for meaning, written, (name, *cells) in zip(
                meanings, body.written, columns, strict=False
            )
            if not (field := Field(str(name), *meaning, cells)).is_empty or written
        ]
        for number, is_too_long, words in body.uneven_rows():
            (self.fault if is_too_long else self.warn)(
                bisect_left(self.numbers, number), None, words
            )

    def field(self, key: str) -> Field | None:
        return next((field for field in self.fields if field.key == key), None)

    def all_of(self, key: str) -> list[Field]:
        return [field for field in self.fields if field.key == key]

    def read(self, field: Field | None, reader: Callable[[Cell], T]) -> list[T | None]:
        """None for an empty cell, and for one that is faulty, as `reader` says by `ValueError`."""
        if field is None:
            return [None] * len(self.numbers)
        values: dict[Cell, T | None] = {}
        causes: dict[Cell, str] = {}
        blanks = set()
        for cell in dict.fromkeys(field.cells):
            values[cell] = None
            if type(cell) is str and len(cell) < 8 and cell.lower() in _NOTHING:
                blanks.add(cell)
            elif cell != "":
                try:
                    values[cell] = reader(_refuse_error(cell))
                except (ValueError, OverflowError) as error:
                    causes[cell] = str(error)
        for index, cell in enumerate(field.cells if causes or blanks else ()):
            if cell in causes:
                self.fault(index, field, causes[cell])
            elif cell in blanks:
                self.warn(index, field, f"{quote(cell)} is read as an empty cell.")
        return list(map(values.__getitem__, field.cells))

    def leave_out(self, indices: set[int]) -> None:
        kept = [index for index in range(len(self.numbers)) if index not in indices]
        self.faulty = {new for new, old in enumerate(kept) if old in self.faulty}
        self.numbers = [self.numbers[index] for index in kept]
        for field in self.fields:
            field.cells = [field.cells[index] for index in kept]

    def meta(self) -> list[Json]:
        """As text, whatever the kind of file."""
        metas: list[Json] = [{} for _ in self.numbers]
        for field in self.all_of(META):
            for meta, cell in zip(metas, field.cells, strict=True):
                if cell != "":
                    meta[field.header] = text_of(cell)
        return metas

    def fault(self, index: int | None, field: Field | None, cause: str, by: str = "") -> None:
        """`by` is the field of the form that would settle it, if not the file."""
        if index is not None:
            self.faulty.add(index)
        header = field.header if field else None
        if not self.findings.has_room((self.role, header)):
            return
        row = cell = cells = None
        if index is not None:
            row = self.numbers[index]
            cell = text_of(field.cells[index])[:_LONGEST_CELL] if field else None
            filled = ((each.header, text_of(each.cells[index])) for each in self.fields)
            shown = ((name, text[:_LONGEST_SAMPLE]) for name, text in filled if text)
            cells = dict(islice(shown, _MOST_CELLS))
        detail = f"{self._place(row, header)}: {cause}"
        self.findings.faults.append(
            SheetFault(f"/{by or self.role}", detail, cause, self.role, row, header, cell, cells)
        )

    def warn(self, index: int | None, field: Field | None, words: str) -> None:
        header = field.header if field else None
        place = self._place(None if index is None else self.numbers[index], header)
        kind = None if index is None else (self.role, header, re.sub(r"[\d.:]+", "", words))
        self.findings.warn(f"{place}: {words}", kind)

    def columns(self) -> list[Column]:
        return [
            Column(
                sheet=self.role,
                header=field.header,
                key=field.key,
                unit=field.unit,
                layout=self.layout.name,
                samples=_samples(field.cells),
            )
            for field in self.fields
        ]

    def _place(self, row: int | None, header: str | None) -> str:
        column = "" if header is None else f", column {quote(header)}"
        return f"{self.name}{f', row {row}' if row else ''}{column}"


def by_row(columns: Mapping[str, Sequence[object]]) -> list[Json]:
    """An object for each row, with only the keys that it has a value for."""
    rows: list[Json] = [{} for _ in next(iter(columns.values()))]
    for key, values in columns.items():
        for row, value in zip(rows, values, strict=True):
            if value is not None and (value or value not in _EMPTY):
                row[key] = value
    return rows


def _refuse_error(cell: Cell) -> Cell:
    if type(cell) is str and cell[0] in "#E":
        if cell == UNCALCULATED:
            raise ValueError(
                "This formula was saved without its result. Open the file in a spreadsheet "
                "program, and save it again."
            )
        if _ERROR.fullmatch(cell):
            raise ValueError(f"The cell holds the error {cell}.")
    return cell


def _samples(cells: Iterable[Cell]) -> list[str]:
    distinct = (cell for cell in dict.fromkeys(cells) if cell != "")
    return [text_of(cell)[:_LONGEST_SAMPLE] for cell in islice(distinct, _SAMPLES)]
