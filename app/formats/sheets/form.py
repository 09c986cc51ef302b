"""An import's sources, from a multipart form."""

from collections import defaultdict
from pathlib import PureWindowsPath
from typing import Annotated, Any

from pydantic import Field, TypeAdapter, ValidationError
from python_multipart import FormParser, multipart
from python_multipart.exceptions import FormParserError

from app.formats.sheets.exchange import Edit, InvalidSheets, Sources, Upload
from app.schema.faults import pointer, quote, suggest
from app.schema.limits import MAX_TEXT

_TEXT: dict[str, Any] = {"type": "string"}
_FILE = _TEXT | {"format": "binary"}
FIELDS = {
    name: schema | {"description": description}
    for name, schema, description in (
        ("orders", _FILE, "CSV, XLSX or ODS, with a row for each order."),
        ("vehicles", _FILE, "Unless the workbook of orders has a sheet of them."),
        ("date", _TEXT, "The day to plan, as 2027-03-02."),
        ("timezone", _TEXT, "An IANA name, such as Europe/Berlin."),
        ("tab", _TEXT, "The name of the sheet of orders."),
        ("encoding", _TEXT, "Of CSV that is neither Unicode nor Windows-1252."),
        ("map", {"type": "array", "items": _TEXT}, "`Header=key`, or `orders:Header=key:unit`."),
        ("edits", _TEXT, 'A JSON list of {"sheet", "row", "column", "value"}: cells to replace.'),
    )
}
_TEXTS = ("date", "timezone", "encoding", "tab")
_MAX_PARTS = 1000
_edits = TypeAdapter(Annotated[list[Edit], Field(max_length=100_000, fail_fast=True)])


def read_form(body: bytes, content_type: str) -> Sources:
    parts = _parts(body, content_type)
    for name, given in parts.items():
        if name not in FIELDS:
            cause = f"The form has no field {quote(name)}.{suggest(name, FIELDS)}"
            raise InvalidSheets.of_field("", cause)
        if len(given) > 1 and name != "map":
            raise InvalidSheets.of_field(name, f"`{name}` is in the form {len(given)} times.")
    if "orders" not in parts:
        raise InvalidSheets.of_field("orders", "The form needs the file `orders`.")
    texts = {name: _text(parts[name][0]) for name in _TEXTS if name in parts}
    try:
        edits = _edits.validate_json(parts["edits"][0].content) if "edits" in parts else []
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{pointer(('edits', *first['loc'][:2]))}: {first['msg']}."
        raise InvalidSheets.of_field("edits", cause) from None
    return Sources(
        parts["orders"][0],
        parts["vehicles"][0] if "vehicles" in parts else None,
        map=[_text(part) for part in parts.get("map", ())],
        edits=edits,
        **texts,
    )


def _text(part: Upload) -> str:
    return part.content[: 8 * MAX_TEXT].decode(errors="replace").strip()


def _parts(body: bytes, content_type: str) -> dict[str, list[Upload]]:
    """Without those that a browser sends for an input that was left empty."""
    parts: dict[str, list[Upload]] = defaultdict(list)
    ends: list[bool] = []

    def add(field: bytes | None, file: bytes | None, content: bytes) -> None:
        name = (field or b"").decode(errors="replace")
        file_name = PureWindowsPath((file or b"").decode(errors="replace")).name[:MAX_TEXT]
        if sum(map(len, parts.values())) >= _MAX_PARTS:
            raise FormParserError
        if content or file_name:
            parts[name].append(Upload(file_name or name, content))

    def add_file(file: multipart.File) -> None:
        file.file_object.seek(0)
        add(file.field_name, file.file_name, file.file_object.read())

    kind, options = multipart.parse_options_header(content_type)
    try:
        if kind.lower() == b"multipart/form-data":
            parser = FormParser(
                "multipart/form-data",
                lambda field: add(field.field_name, None, field.value or b""),
                add_file,
                lambda: ends.append(True),
                options.get(b"boundary"),
                config={"MAX_MEMORY_FILE_SIZE": len(body)},
            )
            parser.write(body)
    except (FormParserError, ValueError):
        ends.clear()
    if not ends:
        raise InvalidSheets.of_field(
            "", "Expected a whole multipart form, as `curl -F orders=@orders.csv` sends it."
        )
    return dict(parts)
