"""XLSX, ODS and XLS, through calamine."""

import io
import zipfile
import zlib
from collections.abc import Iterable

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from app.formats.sheets.files.grid import Cell, Sheet, UnreadableError, check_size
from app.formats.sheets.files.shown import Area, as_shown, has_hidden_rows, merged_in_ods

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BYTES_PER_CELL = 60  # of XML, beside the most cells that the limits allow
_READ_PARTS = (".xml", ".rels", ".bin", "mimetype")  # pictures are not
_MAX_PARTS = 10_000
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    SyntaxError,
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(file: str, content: bytes, max_cells: int) -> list[Sheet]:
    """Its visible sheets. calamine allocates for empty cells too, so call this `confined`."""
    try:
        parts = _unpack(content, _BYTES_PER_CELL * max_cells) if content.startswith(_ZIP) else {}
        doubts = ["The workbook has hidden rows, which are read too."] * has_hidden_rows(parts)
        if not parts or "xl/workbook.bin" in parts:
            doubts.append("In XLS and XLSB, errors such as #N/A are read as empty. XLSX is safer.")
        merged = merged_in_ods(parts)
        workbook = CalamineWorkbook.from_filelike(_pack(parts) if parts else io.BytesIO(content))
        sheets, cells = [], 0
        for about in workbook.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                found = workbook.get_sheet_by_name(about.name)
                last_row, last_column = found.end or (0, 0)
                check_size(cells := cells + (last_row + 1) * (last_column + 1), max_cells)
                rows = found.to_python(skip_empty_area=False)
                _fill_down(rows, found.merged_cell_ranges or merged.get(about.name, ()))
                sheets.append(Sheet(file, rows, about.name, doubts=doubts))
    except PasswordError:
        raise UnreadableError("It has a password. Save a copy without one.") from None
    except _DAMAGE:
        raise UnreadableError(
            "It is damaged, or is no XLSX, ODS or XLS workbook. Save it again as one, or as CSV."
        ) from None
    return sheets


def _unpack(content: bytes, limit: int) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = [part for part in archive.infolist() if part.filename.endswith(_READ_PARTS)]
        if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > limit:
            raise UnreadableError(f"It unpacks to more than {limit // 2**20} MiB.")
        # Asking for the declared size keeps a part that lies from being unpacked further.
        return {part.filename: archive.open(part).read(part.file_size) for part in parts}


def _pack(parts: dict[str, bytes]) -> io.BytesIO:
    """Empties `parts`, which would double the memory that is needed."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, part in as_shown(parts):
            archive.writestr(name, part)
    parts.clear()
    packed.seek(0)
    return packed


def _fill_down(rows: list[list[Cell]], merged: Iterable[Area]) -> None:
    """A cell that is merged over several rows belongs to each of them."""
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
