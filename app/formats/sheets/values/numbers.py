"""Numbers with either decimal mark, where the sheet shows which it uses."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property

from app.formats.sheets.files.grid import Cell, text_of
from app.formats.sheets.tables.table import Field, Table
from app.schema.faults import quote
from app.schema.limits import MAX_NUMBER, MAX_TEXT

_NUMBER = re.compile(r"([+-]?)([\d.,' ]*\d\.?)([eE][+-]?\d{1,3})?", re.ASCII)
_USUAL = re.compile(r"[0-9]{1,13}(\.[0-9]{1,2})?")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WITH_MARK = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}([{other}' ])(\d\d\2)*\d{{3}}(\2\d{{3}})*)([{mark}]\d*)?"
    )
    for mark, other in (".,", ",.")
}
_NUMERIC_KEYS = re.compile(r"(.*_)?(lat|lon|amount|capacity|service|penalty|cost|hour|km)")


def normal(text: str) -> str:
    """With plain digits, spaces and signs."""
    if text.isascii():
        return text
    plain = unicodedata.normalize("NFKC", text)
    return plain.replace("\N{MINUS SIGN}", "-").replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")


def read_number(cell: Cell, mark: Callable[[], str | None]) -> float:
    """`mark` is asked for the decimal mark only of a number such as 1,234."""
    if isinstance(cell, int | float) or (type(cell) is str and _USUAL.fullmatch(cell)):
        number = float(cell)
    elif (
        len(text := normal(text_of(cell))) <= MAX_TEXT
        and (match := _NUMBER.fullmatch(text))
        and (fit := _marks(match[2]))
    ):
        sign, digits, exponent = match.groups("")
        decimal: str | None = fit[0]
        if _EITHER.fullmatch(digits):
            decimal = digits[-4] if exponent else mark()
        if decimal is None:
            whole, parts = digits[:-4], digits[-3:]
            raise ValueError(
                f"{quote(text)} could be {whole}{parts}, or {whole} and a fraction. "
                f"Write {whole}{parts} or {digits}0."
            )
        plain = re.sub(rf"[^\d{decimal}]", "", digits).replace(",", ".")
        number = float(sign + plain + exponent)
    else:
        raise ValueError(f"Expected a number, not {quote(text_of(cell))}.")
    if not abs(number) <= MAX_NUMBER:
        raise ValueError(f"A number may be at most {MAX_NUMBER:.0e} in size.")
    return number


class Numbers:
    """Reads those of one column."""

    def __init__(self, table: Table, field: Field | None) -> None:
        self._table, self._field = table, field

    def signed(self, cell: Cell) -> float:
        return read_number(cell, lambda: self._mark)

    def quantity(self, cell: Cell) -> float:
        if (number := self.signed(cell)) < 0:
            raise ValueError(f"Expected 0 or more, not {number:g}.")
        return number

    def count(self, cell: Cell) -> int:
        if not (number := self.quantity(cell)).is_integer():
            raise ValueError(f"Expected a whole number, not {number:g}.")
        return int(number)

    @cached_property
    def _mark(self) -> str | None:
        """The column's own; else the sheet's, where its separator agrees."""
        marks = _marks_shown(self._field.cells if self._field else ())
        if not marks:
            for field in self._table.fields:
                if _NUMERIC_KEYS.fullmatch(field.key):
                    marks |= _marks_shown(field.cells)
            if self._table.separator == ",":
                marks.add(".")
            elif self._table.separator == ";" and marks:
                marks.add(",")
        return marks.pop() if len(marks) == 1 else None


def read_quantities(table: Table, key: str) -> list[float | None]:
    field = table.field(key)
    return table.read(field, Numbers(table, field).quantity)


def read_counts(table: Table, key: str) -> list[int | None]:
    field = table.field(key)
    return table.read(field, Numbers(table, field).count)


def _marks(digits: str) -> list[str]:
    """The decimal marks with which they are a number."""
    return [mark for mark, pattern in _WITH_MARK.items() if pattern.fullmatch(digits)]


def _marks_shown(cells: Iterable[Cell]) -> set[str]:
    texts = (normal(cell[:MAX_TEXT]) for cell in set(cells) if isinstance(cell, str))
    fits = (_marks(match[2]) for text in texts if (match := _NUMBER.match(text)))
    return {fit[0] for fit in fits if len(fit) == 1}
