"""Reads a problem from a file of any known format, which its content gives away."""

import json
import re
from collections.abc import Callable
from pathlib import Path

from app.formats.hosny import read_hosny
from app.formats.li_lim import read_li_lim
from app.formats.pdtsp import read_pdtsp
from app.formats.rows import Json, Row, read_rows
from app.formats.tsptw import read_tsptw
from app.schema.decoding import decode_json
from app.schema.faults import InvalidProblem
from app.schema.limits import Limits

_Reader = Callable[[Row, list[Row]], Json]

_JSON = re.compile(r"^[ \t]*[{[]", re.MULTILINE)  # on any line, so that a preamble is JSON's fault

# By how many numbers the first two rows have.
_READERS: dict[tuple[int, int], _Reader] = {
    (1, 3): read_pdtsp,
    (1, 6): read_hosny,
    (3, 9): read_li_lim,
}


def read_file(path: Path) -> Json:
    return read_content(path.read_bytes(), Limits())


def read_content(content: bytes, limits: Limits) -> Json:
    """The request as plain JSON data, not yet checked. Raises `InvalidProblem`."""
    # In a file of numbers only comments hold more than ASCII, so no code page matters.
    text = content.decode(json.detect_encoding(content), errors="replace")
    if not _JSON.search(text):
        return _read_benchmark(read_rows(text))
    data = decode_json(content, limits)
    if not isinstance(data, dict):
        raise InvalidProblem.at((), "Expected an object with `vehicles` and `orders`.")
    return data


def _read_benchmark(rows: list[Row]) -> Json:
    if len(rows) < 2:
        raise InvalidProblem.at((), "The file holds no problem.")
    header, *body = rows
    reader = _READERS.get((len(header.numbers), len(body[0].numbers)))
    # A matrix of 3 or 6 nodes begins like another format, but only it ends in `early late`.
    if header.numbers == [len(body[0].numbers)] and (not reader or len(body[-1].numbers) == 2):
        reader = read_tsptw
    if reader is None:
        raise header.fault(
            "This is not the beginning of a known format: JSON, Hosny, TSPTW, PDTSP, Li and Lim."
        )
    return reader(header, body)
