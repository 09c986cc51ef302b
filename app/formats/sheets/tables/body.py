"""The rows below a sheet's header that hold data, with the user's edits."""

import re
from collections import Counter
from collections.abc import Iterator

from app.formats.sheets.exchange import Edit
from app.formats.sheets.files.grid import MAX_COLUMNS, Cell, Sheet, cleaned, text_of
from app.formats.sheets.headers.header_row import HeaderRow, unique_headers
from app.formats.sheets.headers.keys import folded
from app.schema.faults import quote

_TOTAL = re.compile(r"(grand|sub)?(totals?|sum|summe|gesamt|totaal|totale)")


class Body:
    """Rows go by the numbers that the sheet shows."""

    def __init__(self, sheet: Sheet, header: HeaderRow) -> None:
        self._sheet, self._header = sheet, header
        self.rows: dict[int, list[Cell]] = {}
        for number, row in enumerate(sheet.rows[header.position + 1 :], header.position + 2):
            cells = list(map(cleaned, row))
            # The header comes again where two exports were joined.
            if cells.count("") < len(cells) and cells != header.headers:
                self.rows[number] = cells
        self._lengths = {number: len(row) for number, row in self.rows.items()}
        self._width = max([len(header.headers), *self._lengths.values()])
        unnamed = min(MAX_COLUMNS, self._width) - len(header.headers)
        self.written = [*header.headers, *[""] * unnamed]
        self.headers = unique_headers(self.written)

    def apply(self, edit: Edit) -> None:
        if edit.row <= self._header.position + 1:
            raise ValueError(f"Row {edit.row} of {self._sheet.name} is not below its header.")
        self._lengths.pop(edit.row, None)
        if edit.column is None:
            self.rows.pop(edit.row, None)
            return
        if edit.column not in self.headers:
            if len(self.headers) >= MAX_COLUMNS:
                raise ValueError(f"A sheet may have at most {MAX_COLUMNS} columns.")
            self.headers.append(edit.column)
            self.written.append(edit.column)
        row, index = self.rows.setdefault(edit.row, []), self.headers.index(edit.column)
        row += [""] * (index + 1 - len(row))
        row[index] = cleaned(edit.value)
        if row.count("") == len(row):
            del self.rows[edit.row]

    def leave_out_others(self) -> Iterator[tuple[int | None, str]]:
        """Says what is not read, though it could be data."""
        if self._width > MAX_COLUMNS:
            yield None, f"Only its first {MAX_COLUMNS} columns are read."
        named = sum(map(bool, self._header.headers))
        for number, row in enumerate(self._sheet.rows[: self._header.first], start=1):
            if len(row) - row.count("") > named / 2 and re.search(r"\d", str(row)):
                yield number, "It is above the header, so it is not read."
        if len(self.rows) > 1:
            last = max(self.rows)
            words = [cell for cell in map(text_of, self.rows[last]) if any(map(str.isalpha, cell))]
            if len(words) == 1 and _TOTAL.fullmatch(folded(words[0])):
                del self.rows[last]
                yield last, "It is left out, as the totals."

    def uneven_rows(self) -> Iterator[tuple[int, bool, str]]:
        """Each with whether it is too long: a stray separator moves all later cells."""
        if not (self._sheet.separator and self.rows):
            return
        width = len(self._header.headers)
        usual = next(iter(Counter(self._lengths.values()).most_common(1)), (width,))[0]
        for number, row in self.rows.items():
            length = self._lengths.get(number, width)
            beyond = zip(row[width:], self.written[width:], strict=False)
            if length > max(width, usual) or any(cell != "" and not name for cell, name in beyond):
                yield (
                    number,
                    True,
                    f"It has {len(row)} cells, and the header {width}. A cell that holds "
                    f"{quote(self._sheet.separator)} must be in quotation marks.",
                )
            elif length < min(width, usual):
                yield number, False, f"It has {length} cells, and the header {width}."
