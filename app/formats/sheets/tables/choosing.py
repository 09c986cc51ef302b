"""From the files to the sheet of orders and the sheet of vehicles."""

import re
from functools import partial

from app.formats.sheets.exchange import InvalidSheets, SheetFault, Sources, Upload
from app.formats.sheets.files.delimited import EncodingError, first_rows, read_delimited
from app.formats.sheets.files.grid import Cell, Sheet, UnreadableError
from app.formats.sheets.files.workbooks import is_workbook, read_workbook
from app.formats.sheets.headers.header_row import find_header
from app.formats.sheets.headers.keys import KEYS, Role, folded
from app.formats.sheets.headers.mapping import HeaderMap
from app.formats.sheets.tables.findings import Findings
from app.schema.decoding.kinds import refuse_other_kinds
from app.schema.faults import InvalidProblem, printable, quote

_TAB_NAMES: dict[Role, str] = {
    "orders": "orders?|stops|deliveries|jobs|shipments|tasks|auftrage|commandes",
    "vehicles": "vehicles?|fleet|drivers|vans|trucks|fahrzeuge|vehicules",
}
_OF_VEHICLES = re.compile(r"capacity|(start|end|depot)(lat|lon|lng|address|waypoint)|^shift")
_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\{|\[\s*[{["\]])')


def is_sheet(content: bytes) -> bool:
    """Whether a file of any kind is a workbook, or a table whose header names a place."""
    if is_workbook(content) or _JSON.match(content):
        return is_workbook(content)
    judge = partial(_merit, role="orders", given=HeaderMap())
    return bool(judge(first_rows(content, judge))[0])


def find_sheets(
    sources: Sources, given: HeaderMap, findings: Findings, max_cells: int
) -> dict[Role, Sheet]:
    """That of the vehicles may be missing."""
    read = partial(_read_file, sources=sources, given=given, max_cells=max_cells)
    sheets = read(sources.orders, "orders")
    findings.tabs = [sheet.tab for sheet in sheets if sheet.tab]
    if sources.tab is None:
        orders = _likeliest(
            [s for s in sheets if not _has_vehicles(s, given)] or sheets, "orders", given, findings
        )
    elif named := [
        each for each in sheets if (each.tab or "").casefold() == sources.tab.casefold()
    ]:
        orders = named[0]
    else:
        tabs = ", ".join(map(quote, findings.tabs)) or "only one"
        raise InvalidSheets.of_field(
            "tab", f"No sheet is {quote(sources.tab)}. The file has {tabs}."
        )
    if sources.vehicles:
        sheets = read(sources.vehicles, "vehicles")
    fleets = [sheet for sheet in sheets if sheet is not orders and _has_vehicles(sheet, given)]
    if not fleets and not sources.vehicles:
        return {"orders": orders}
    return {"orders": orders, "vehicles": _likeliest(fleets or sheets, "vehicles", given, findings)}


def _read_file(
    upload: Upload, role: Role, sources: Sources, given: HeaderMap, max_cells: int
) -> list[Sheet]:
    name, content = printable(upload.name), upload.content
    try:
        if is_workbook(content):
            sheets = read_workbook(name, content, max_cells)
        else:
            _refuse_other_kinds(content)
            judge = partial(_merit, role=role, given=given)
            sheets = [read_delimited(name, content, sources.encoding, judge, max_cells)]
        if sheets := [sheet for sheet in sheets if any(map(any, sheet.rows))]:
            return sheets
        raise UnreadableError("It is empty.")
    except UnreadableError as error:
        by = "encoding" if isinstance(error, EncodingError) else role
        raise InvalidSheets([SheetFault(f"/{by}", f"{name}: {error}", str(error), role)]) from None


def _refuse_other_kinds(content: bytes) -> None:
    advice = "Save it as CSV, XLSX or ODS."
    if _JSON.match(content):
        raise UnreadableError(f"This is JSON. {advice}")
    try:
        refuse_other_kinds(content)
    except InvalidProblem as refusal:
        kind = re.split(r", not JSON|\. ", str(refusal))[0]
        raise UnreadableError(f"{kind}. {advice}") from None


def _merit(rows: list[list[Cell]], role: Role, given: HeaderMap) -> tuple[int, ...]:
    return find_header(rows, role, given).merit


def _is_named(sheet: Sheet, role: Role) -> bool:
    return bool(re.fullmatch(_TAB_NAMES[role], folded(sheet.tab or "")))


def _has_vehicles(sheet: Sheet, given: HeaderMap) -> bool:
    if any(_is_named(sheet, role) for role in KEYS):
        return _is_named(sheet, "vehicles")
    headers = find_header(sheet.rows, "vehicles", given).headers
    return any(_OF_VEHICLES.search(folded(header)) for header in headers)


def _likeliest(sheets: list[Sheet], role: Role, given: HeaderMap, findings: Findings) -> Sheet:
    tables = [sheet for sheet in sheets if _merit(sheet.rows, role, given)[0]]
    named = [sheet for sheet in sheets if _is_named(sheet, role)]
    chosen = (named or tables or sheets)[0]
    if others := [quote(sheet.tab) for sheet in tables if sheet is not chosen]:
        findings.warn(
            f"{chosen.name}: This is read as the {role}, and not {', '.join(others[:5])}."
        )
    return chosen
