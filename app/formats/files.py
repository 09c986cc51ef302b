"""Reads a problem from a file of any known format, which its content gives away."""

import json
import re
from pathlib import Path

from app.formats.speed_zones import has_speed_zones, read_speed_zones
from app.formats.text.reading import read_text
from app.formats.text.rows import Json
from app.schema.decoding import BrokenGzipError, Payload, TooLargeError, decode_json
from app.schema.decoding.kinds import refuse_other_kinds, refuse_other_texts
from app.schema.faults import InvalidProblem
from app.schema.limits import AMPLE_ITEMS, MAX_BODY_BYTES, Limits
from app.schema.reading import expect_object

# On any line, so that a preamble is JSON's fault
_JSON = re.compile(r'\A\s*"\s*\{|^[ \t]*[{[]', re.MULTILINE)
_GZIP = b"\x1f\x8b"
_HEAD_BYTES = 2**16
_LINES_PER_ITEM = 100  # of an order or a vehicle, beside a matrix with a line for each cell


def read_file(path: Path) -> Json:
    return read_content(path.read_bytes(), Limits())


def read_content(
    content: bytes, limits: Limits, max_unpacked: int = MAX_BODY_BYTES, in_money: bool = True
) -> Json:
    """The request as plain JSON data, not yet checked. Raises `InvalidProblem`.

    Unless `in_money`, a text format's rates are left out, since only that objective takes them.
    """
    content = unpacked(content, max_unpacked)
    refuse_other_kinds(content)
    # In a file of numbers only comments hold more than ASCII, so no code page matters.
    encoding = json.detect_encoding(content)
    head = content[:_HEAD_BYTES].decode(encoding, errors="replace")
    if _JSON.search(head) or (head.isspace() and len(content) > _HEAD_BYTES):
        data = expect_object(decode_json(content, limits))
        return read_speed_zones(data, limits) if has_speed_zones(data) else data
    try:
        _check_lines(content, limits)
        request = read_text(content.decode(encoding, errors="replace"), limits)
    except InvalidProblem:
        refuse_other_texts(head.encode())
        raise
    for vehicle in () if in_money else request["vehicles"]:
        vehicle.pop("costs", None)
    return request


def _check_lines(content: bytes, limits: Limits) -> None:
    cells = min(limits.max_orders, AMPLE_ITEMS) ** 2
    most = limits.room(_LINES_PER_ITEM, usual=10) + cells
    if max(content.count(b"\n"), content.count(b"\r")) > most:
        raise InvalidProblem.at(
            (), f"The file has more than {most} lines. The limit is {limits.max_orders} orders."
        )


def unpacked(content: bytes, limit: int) -> bytes:
    try:
        return Payload(content, limit, is_gzip=content.startswith(_GZIP)).unpacked()
    except BrokenGzipError:
        raise InvalidProblem.at((), "The gzip file is damaged.") from None
    except TooLargeError:
        raise InvalidProblem.at(
            (), f"The gzip file holds more than {limit} bytes (TOURWRIGHT_MAX_BODY_BYTES)."
        ) from None
