"""Settles what a table's columns are as a whole, and says what is doubtful about them."""

import re
from difflib import get_close_matches

from app.formats.sheets.files.grid import text_of
from app.formats.sheets.headers.keys import META, USUAL_HEADERS, folded
from app.formats.sheets.headers.meanings import LOADS, MAPPED
from app.formats.sheets.headers.units import measure_of
from app.formats.sheets.tables.table import Field, Table
from app.formats.sheets.values.words import ANSWERS, STOP_TYPES
from app.schema.faults import quote
from app.schema.orders import Order, Stop
from app.schema.vehicles import Vehicle

_SLIP = 0.82  # how alike two headers must be, for one to be the other mistyped
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[ap]m)?( ?- ?\d\d?:\d\d( ?[ap]m)?)?", re.IGNORECASE)
_ONLY_IN_JSON = {
    "orders": {folded(name) for name in (*Order.model_fields, *Stop.model_fields)} - {META},
    "vehicles": {folded(name) for name in Vehicle.model_fields} - {META},
}


def settle_columns(table: Table) -> None:
    for field in table.all_of(META):
        if field.rank != MAPPED and not field.is_empty and (doubt := _doubt(table, field)):
            table.warn(None, field, doubt)
    for field in table.fields:  # these two headers are so common that only the cells can tell
        if field.rank != MAPPED and folded(field.header) in ("type", "pickup"):
            words = {folded(text_of(cell)) for cell in set(field.cells)} - {""}
            if field.key == "type" and words and words.isdisjoint(STOP_TYPES):
                field.key = META
            elif field.key == "pickup_address" and words <= ANSWERS.keys():
                field.key = "is_pickup"
    chosen: dict[tuple[str, str | None], Field] = {}
    for field in sorted(table.fields, key=lambda field: (field.is_empty, field.rank)):
        first = chosen.setdefault(_subject(field), field)
        if field.key != META and first is not field:
            _give_way(table, field, first)


def _subject(field: Field) -> tuple[str, str | None]:
    has_several = field.key.removesuffix("_type") in (*LOADS, "skills")
    return field.key, measure_of(field.unit) if has_several and field.unit else None


def _give_way(table: Table, field: Field, first: Field) -> None:
    both = f"This and {quote(first.header)} are both {quote(field.key)}."
    if not field.is_empty and field.cells != first.cells:
        if field.rank == first.rank:
            table.fault(None, field, f"{both} Map one of them to another key, or to `meta`.", "map")
        elif first.rank != MAPPED:
            table.warn(None, field, f"{both} The other is read, and this one kept in `meta`.")
    field.key, field.unit = META, None


def _doubt(table: Table, field: Field) -> str | None:
    """Why the user may expect a column that is only kept to have an effect."""
    header, usual = folded(field.header), USUAL_HEADERS[table.role]
    for pattern, words in table.layout.unread.items():
        if re.fullmatch(pattern, header):
            return f"The layout is that of {table.layout.name}. {words}"
    if field.rank < 0:
        return None
    kept = "It is only kept in `meta`."
    if header in _ONLY_IN_JSON[table.role]:
        return f"{kept} Sheets have no such key."
    lacking = [
        name
        for name, meaning in usual.items()
        if name[0] == header[:1] and not table.field(meaning.key)
    ]
    for close in get_close_matches(header, lacking, n=1, cutoff=_SLIP):
        if (
            not (header[-1].isdigit() or header.endswith("name"))
            and abs(len(close) - len(header)) < 2
        ):
            return f"{kept} If it means {quote(usual[close].key)}, map it to that."
    if _CLOCK.fullmatch(text_of(next(cell for cell in field.cells if cell != ""))):
        return f"{kept} If its times are to be met, map it to `from`, `to` or `windows`."
    return None
