"""Amounts and capacities, and which of their dimensions are the same."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from app.formats.sheets.files.grid import Cell, text_of
from app.formats.sheets.headers.keys import folded
from app.formats.sheets.headers.units import known_dimension, measure_of
from app.formats.sheets.tables.table import Field, Table
from app.formats.sheets.values.numbers import Numbers, normal
from app.formats.sheets.values.words import read_name
from app.schema.faults import quote

Load = dict[str, float]
"""By dimension. One without a name is ""."""

_WITH_UNIT = re.compile(r"(.*\d) ?([^\W\d_]+3?)\.?")


@dataclass(frozen=True, slots=True)
class Loads:
    table: Table
    rows: list[Load]
    dimensions: dict[str, Field]
    """Those that matter, each with its column."""


def read_loads(table: Table, key: str) -> Loads:
    loads = Loads(table, [{} for _ in table.numbers], {})
    for field in table.all_of(key):
        sizes = table.read(field, _Sizes(table, field).read)
        types = next(
            (each for each in table.all_of(f"{key}_type") if each.unit == field.unit), None
        )
        names = table.read(types, _read_dimension)
        for load, size, name in zip(loads.rows, sizes, names, strict=True):
            if size or (size is not None and key == "capacity"):
                dimension = name or field.unit or ""
                load[dimension] = load.get(dimension, 0) + size
                loads.dimensions.setdefault(dimension, field)
    return loads


def shared_names(amounts: Sequence[Loads], capacities: Loads) -> dict[str, str]:
    """What each dimension is called in the problem. All are "" if it needs no names."""
    needs = {name: (each.table, f) for each in amounts for name, f in each.dimensions.items()}
    offers = {name: (capacities.table, field) for name, field in capacities.dimensions.items()}
    names = {name: name for name in (*needs, *offers)}
    for name, (table, field) in needs.items():
        measure = measure_of(name)
        for other in (other for other in offers if other != name and measure_of(other) == measure):
            if measure not in (name, other):
                cause = f"It is in {name}, and the capacity in {other}. Give both in one unit."
                table.fault(None, field, cause)
            names[name] = names[other] = other if name == measure else name
    for own, others in ((needs, offers), (offers, needs)):
        free = [name for name in others if names[name] not in map(names.get, own)]
        if "" in own and len(free) > 1 and "" not in others:
            table, field = own[""]
            headers = " or ".join(quote(others[name][1].header) for name in free)
            table.fault(
                None,
                field,
                f"It could go with {headers}. Say which, as in '{field.header} ({free[0]})'.",
                "map",
            )
        elif "" in own and free and "" not in others:
            names[""] = names[free[0]]
            if not (known_dimension(free[0]) or free[0].isdigit()):
                table, field = own[""]
                table.warn(
                    None, field, f"It is taken to go with {quote(others[free[0]][1].header)}."
                )
    for own, others, lack in (
        (needs, offers, "vehicle has a capacity"),
        (offers, needs, "order has an amount"),
    ):
        for name, (table, field) in own.items():
            if names[name] not in map(names.get, others):
                table.warn(None, field, f"It has no effect, since no {lack} of this kind.")
    if set(names.values()) <= {""}:
        return names
    return {
        old: f"load {new}".strip() if new.isdigit() or not new else new
        for old, new in names.items()
    }


def written(load: Load, names: dict[str, str]) -> float | Load:
    """As a problem has it."""
    named = {names[dimension]: size for dimension, size in load.items()}
    return named.get("", named)


class _Sizes:
    """Reads one column, whose cells may name its unit."""

    def __init__(self, table: Table, field: Field) -> None:
        numbers = Numbers(table, field)
        self._number = numbers.signed if table.layout.has_signed_amounts else numbers.quantity
        self._field = field

    def read(self, cell: Cell) -> float:
        match = _WITH_UNIT.fullmatch(normal(cell)) if isinstance(cell, str) else None
        if not (match and (unit := known_dimension(folded(match[2])))):
            try:
                return self._number(cell)
            except ValueError as error:
                raise ValueError(f"{error} If the column is no load, map it to `meta`.") from None
        if self._field.unit not in (None, unit, measure_of(unit)):
            raise ValueError(f"{quote(text_of(cell))} is not in the column's {self._field.unit}.")
        self._field.unit = unit
        return self._number(match[1])


def _read_dimension(cell: Cell) -> str:
    name = read_name(cell)
    return known_dimension(folded(name)) or name
