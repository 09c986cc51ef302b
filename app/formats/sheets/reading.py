"""Reads the files of orders and vehicles into a problem."""

from collections.abc import Callable
from typing import TypeVar

from app.formats.sheets.confinement import ExhaustedError, confined
from app.formats.sheets.exchange import Import, InvalidSheets, Overview, Sources
from app.formats.sheets.headers.mapping import HeaderMap
from app.formats.sheets.problem.building import build_problem
from app.formats.sheets.problem.columns import settle_columns
from app.formats.sheets.tables.choosing import find_sheets
from app.formats.sheets.tables.findings import Findings
from app.formats.sheets.tables.table import Table
from app.schema.decoding.payload import character_set
from app.schema.effort import collector_paused
from app.schema.faults import quote
from app.schema.limits import Limits
from app.schema.times import read_date
from app.schema.zones import read_zone

T = TypeVar("T")

_LEAST_ITEMS = 20_000  # a low limit on orders is better told by its own message
_CELLS_PER_ITEM = 200  # of an order or a vehicle: line items, other sheets, empty cells
_BYTES_PER_ITEM = 40 * 2**10
_ITEMS_PER_SECOND = 500


def within_limits(work: Callable[[], T], limits: Limits) -> T:
    """Runs a reading in a process of its own, since a small file can ask for any amount."""
    memory = _BYTES_PER_ITEM * _items(limits)
    try:
        return confined(work, memory, _items(limits) // _ITEMS_PER_SECOND)
    except ExhaustedError:
        raise InvalidSheets.of_field(
            "orders",
            f"The files cannot be read within the limits on memory ({memory // 2**20} MiB) and "
            "time. Look for a stray cell far from the table, or copy the table to a new file.",
        ) from None


@collector_paused()
def read_sheets(sources: Sources, limits: Limits) -> Import:
    """Raises `InvalidSheets`."""
    day = _read_field("date", sources.date, read_date)
    zone = _read_field("timezone", sources.timezone, read_zone)
    _read_field("encoding", sources.encoding, _check_encoding)
    given, findings = HeaderMap(), Findings()
    for entry in sources.map:
        _read_field("map", entry, given.add)
    sheets = find_sheets(sources, given, findings, _CELLS_PER_ITEM * _items(limits))
    tables = {
        role: Table(sheets.pop(role), role, given, sources.edits, findings) for role in list(sheets)
    }
    for entry in given.unused({role: [f.header for f in t.fields] for role, t in tables.items()}):
        findings.fault_of_field("map", f"No sheet has the column that {quote(entry)} is for.")
    for table in tables.values():
        settle_columns(table)
    if "vehicles" not in tables:
        findings.fault_of_field(
            "vehicles",
            "There are no vehicles. Give a file of them as `vehicles`, or a workbook that has "
            "them in a second sheet.",
        )
    built = build_problem(tables["orders"], tables.get("vehicles"), day, zone, limits)
    columns = [column for table in tables.values() for column in table.columns()]
    overview = Overview(columns=columns, tabs=findings.tabs, warnings=findings.warnings)
    if built is None:
        raise InvalidSheets(findings.first_faults(), overview)
    return Import(problem=built[0], rows=built[1], **dict(overview))


def _items(limits: Limits) -> int:
    return max(_LEAST_ITEMS, limits.max_orders + limits.max_vehicles)


def _read_field(name: str, text: str | None, reader: Callable[[str], T]) -> T | None:
    try:
        return None if text is None else reader(text)
    except ValueError as error:
        raise InvalidSheets.of_field(name, str(error)) from None


def _check_encoding(name: str) -> None:
    if not character_set(name) and not name.lower().startswith("utf"):
        raise ValueError(f"{quote(name)} is no known encoding. Try one such as cp1250.")
