"""Reads a problem from a file of any known format, which its content gives away."""

import gzip
import io
import json
import re
import zlib
from pathlib import Path

from app.formats.text.reading import read_text
from app.formats.text.rows import Json
from app.schema.decoding import decode_json
from app.schema.faults import InvalidProblem
from app.schema.limits import Limits

_JSON = re.compile(r"^[ \t]*[{[]", re.MULTILINE)  # on any line, so that a preamble is JSON's fault
_GZIP = b"\x1f\x8b"
_MAX_UNPACKED = 2**30  # bytes


def read_file(path: Path) -> Json:
    return read_content(path.read_bytes(), Limits())


def read_content(content: bytes, limits: Limits) -> Json:
    """The request as plain JSON data, not yet checked. Raises `InvalidProblem`."""
    if content.startswith(_GZIP):
        content = _unpack(content)
    # In a file of numbers only comments hold more than ASCII, so no code page matters.
    text = content.decode(json.detect_encoding(content), errors="replace")
    if not _JSON.search(text):
        return read_text(text, limits)
    data = decode_json(content, limits)
    if not isinstance(data, dict):
        raise InvalidProblem.at((), "Expected an object with `vehicles` and `orders`.")
    return data


def _unpack(content: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(_MAX_UNPACKED + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InvalidProblem.at((), f"The gzip file is damaged: {error}.") from None
    if len(unpacked) > _MAX_UNPACKED:
        raise InvalidProblem.at((), f"The gzip file holds more than {_MAX_UNPACKED} bytes.")
    return unpacked
