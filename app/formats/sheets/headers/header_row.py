"""Finds a sheet's header row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, repeat

from app.formats.sheets.files.grid import (
    HEAD_ROWS,
    MAX_COLUMNS,
    Cell,
    cleaned,
    column_letters,
    text_of,
)
from app.formats.sheets.headers.keys import (
    META,
    Meaning,
    Role,
    folded,
    is_place,
)
from app.formats.sheets.headers.layouts import Layout, find_layout
from app.formats.sheets.headers.mapping import HeaderMap
from app.formats.sheets.headers.meanings import (
    in_layout,
    split_note,
    usual_meaning,
)
from app.formats.sheets.headers.units import known_dimension, time_unit
from app.schema.limits import MAX_TEXT

_REMARK = re.compile(r"(?i)[(\[]\D*[)\]]|\W+|deg(rees)?|text|date|[dmy/.-]+")
_GROUP_NAMES = {"pickup", "collection", "delivery", "dropoff", "start", "end"}


@dataclass(frozen=True, slots=True)
class HeaderRow:
    first: int
    position: int
    """Of its last row, which may be one of units."""
    role: Role
    headers: list[str]
    meanings: list[Meaning]
    layout: Layout

    @property
    def merit(self) -> tuple[int, int, int]:
        """Whether it could be a header at all, then its known headers, then all of them."""
        keys = {meaning.key for meaning in self.meanings} - {META}
        is_enough = any(map(is_place, keys)) if self.role == "orders" else bool(keys)
        return is_enough, len(keys), sum(map(bool, self.headers))


def find_header(rows: Sequence[Sequence[Cell]], role: Role, given: HeaderMap) -> HeaderRow:
    texts = [_texts(row) for row in rows[:HEAD_ROWS]] or [[]]
    candidates = (_read_row(n, row, role, given) for n, row in enumerate(texts))
    best = max(candidates, key=lambda header: header.merit)
    above = texts[best.position - 1] if best.position else []
    below = texts[best.position + 1] if best.position + 1 < len(texts) else []
    headers, position = _with_groups(best.headers, above, role), best.position
    if _are_units(below, best.meanings):
        units = (f" ({unit.strip('()[]')})" if _is_unit(unit) else "" for unit in below)
        noted = zip(headers, chain(units, repeat("")), strict=False)
        headers = [header if split_note(header)[1] else header + unit for header, unit in noted]
        position += 1
    return replace(_read_row(position, headers, role, given), first=best.position)


def unique_headers(headers: Sequence[str]) -> list[str]:
    unique: dict[str, None] = {}
    for index, header in enumerate(headers):
        name = header = header or f"Column {column_letters(index)}"
        number = 1
        while name in unique:
            name = f"{header} ({(number := number + 1)})"
        unique[name] = None
    return list(unique)


def _texts(row: Sequence[Cell]) -> list[str]:
    return [" ".join(text_of(cleaned(cell))[:MAX_TEXT].split()) for cell in row[:MAX_COLUMNS]]


def _read_row(position: int, headers: list[str], role: Role, given: HeaderMap) -> HeaderRow:
    stems = [folded(split_note(header)[0]) for header in headers]
    layout = find_layout(role, stems)
    meanings = [
        given.find(role, name) or in_layout(layout, stem, header) or usual_meaning(role, header)
        for header, name, stem in zip(headers, unique_headers(headers), stems, strict=True)
    ]
    return HeaderRow(position, position, role, headers, meanings, layout)


def _with_groups(headers: list[str], above: list[str], role: Role) -> list[str]:
    """A row above may say `Pickup` over some columns, and `Delivery` over others."""
    if sum(folded(cell) in _GROUP_NAMES for cell in above) < min(2, sum(map(bool, above))):
        return headers
    grouped, group = [], ""
    for index, header in enumerate(headers):
        over = above[index] if index < len(above) else ""
        group = over or group
        joined = f"{group} {header}"
        is_grouped = folded(group) in _GROUP_NAMES and usual_meaning(role, joined).key != META
        grouped.append(joined if is_grouped and header else header)
    return grouped


def _is_unit(text: str) -> bool:
    return bool(time_unit(folded(text)) or known_dimension(folded(text)))


def _are_units(row: list[str], meanings: list[Meaning]) -> bool:
    """Every column that is read has a unit or nothing in it, so this is no order or vehicle."""
    read = [cell for cell, each in zip(row, meanings, strict=False) if each.key != META and cell]
    return any(map(_is_unit, read)) and all(_is_unit(c) or _REMARK.fullmatch(c) for c in read)
