"""What a workbook shows on the screen, and calamine would lose.

It gives an error such as #N/A, and a formula with no result, as an empty cell, and 007 as 7.
So these become text cells before it sees them.
"""

import io
import re
from collections.abc import Iterator
from functools import partial
from xml.etree import ElementTree

from app.formats.sheets.files.grid import UNCALCULATED

Area = tuple[tuple[int, int], tuple[int, int]]  # the row and column of its first cell and its last

_ODS = "content.xml"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_HIDDEN_ROW = re.compile(rb'<row [^<>]*hidden="(?:1|true)"|-row [^<>]*visibility="[cf]')
_ERROR_CELL = re.compile(rb't="e"(?=[^<>]*>\s*<(?:\w+:)?[fv][ >/])')
_BARE_FORMULA = re.compile(
    rb'<c ((?:(?!t=)[\w:]+="[^"<>]*" ?)*)(?:t="n" ?)?>'
    rb"<f(?: [^<>]*)?(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)
_ODS_TEXT = b'office:value-type="string"'
_ODS_ERROR = re.compile(
    rb'office:value-type="\w+"(?: office:[\w-]+="[^"<>]*")* calcext:value-type="error"'
)
_ODS_PADDED = re.compile(
    rb'office:value-type="float" office:value="\d+"(?=[^<>]*>\s*<text:p>0\d+</text:p>)'
)


def as_shown(parts: dict[str, bytes]) -> Iterator[tuple[str, bytes]]:
    widths = _padded_styles(parts.get("xl/styles.xml"))
    for name, part in parts.items():
        if name == _ODS:
            part = _ODS_ERROR.sub(_ODS_TEXT, part) if b'-type="error"' in part else part
            if re.search(rb"<text:p>0\d+<", part):
                part = _ODS_PADDED.sub(_ODS_TEXT, part)
        elif name.startswith("xl/worksheets/") and name.endswith(".xml"):
            part = _ERROR_CELL.sub(b't="str"', part)
            if b"<f" in part:
                part = _BARE_FORMULA.sub(
                    rb'<c \1 t="str"><v>%s</v></c>' % UNCALCULATED.encode(), part
                )
            if widths:
                padded = rb' s="(%s)"(?: t="n")?><v>(\d+)</v>' % b"|".join(widths)
                part = re.sub(padded, partial(_pad, widths), part)
        yield name, part


def has_hidden_rows(parts: dict[str, bytes]) -> bool:
    suspects = (part for part in parts.values() if b'hidden="' in part or b'visibility="' in part)
    return any(map(_HIDDEN_ROW.search, suspects))


def merged_in_ods(parts: dict[str, bytes]) -> dict[str, list[Area]]:
    """By sheet, the cells that span several rows. calamine knows only those of Excel."""
    content = parts.get(_ODS, b"")
    if not re.search(rb'number-rows-spanned="(?!1")', content):
        return {}
    merged: dict[str, list[Area]] = {}
    areas: list[Area] = []
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(content)):
        if element.tag == f"{_TABLE}table":
            merged[element.get(f"{_TABLE}name", "")], areas, row = areas, [], 0
        elif element.tag == f"{_TABLE}table-row":
            column = 0
            for cell in element:
                if (span := _number(cell, "rows-spanned")) > 1:
                    areas.append(((row, column), (row + span - 1, column)))
                column += _number(cell, "columns-repeated")
            row += _number(element, "rows-repeated")
            element.clear()
    return merged


def _number(element: ElementTree.Element, of: str) -> int:
    return int(element.get(f"{_TABLE}number-{of}", 1))


def _padded_styles(styles: bytes | None) -> dict[bytes, int]:
    """The digits of each style that is a format such as 00000."""
    if styles is None:
        return {}
    root = ElementTree.fromstring(styles)
    widths = {
        each.get("numFmtId"): len(code)
        for each in root.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("0{2,30}", code := each.get("formatCode", ""))
    }
    formats = (each.get("numFmtId") for each in root.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % style: widths[each] for style, each in enumerate(formats) if each in widths}


def _pad(widths: dict[bytes, int], cell: re.Match[bytes]) -> bytes:
    return b' t="str"><v>%s</v>' % cell[2].zfill(widths[cell[1]])
