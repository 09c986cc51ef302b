"""CSV as people save it: in several encodings, with any usual separator."""

import codecs
import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from app.formats.sheets.files.grid import HEAD_ROWS, Cell, Sheet, UnreadableError, check_size
from app.schema.faults import quote

Judge = Callable[[list[list[Cell]]], tuple[int, ...]]
"""How much some first rows look like a table: a higher figure is more so."""

_NO_SEPARATOR = "\x1f"  # a list of addresses needs none, and has commas
_SEPARATORS = (_NO_SEPARATOR, ",", ";", "\t", "|")
_DECLARED = re.compile(r'"?sep=([,;\t|:^~])', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*(?=\r?$)", re.MULTILINE)
_HEAD_CHARACTERS = 2**16
_BEYOND_ASCII = re.compile(r"\w{0,30}[^\0-\x7f]\w{0,30}")
_ANOTHER_SCRIPT = re.compile(r"[^\0-\x7f]{4}")


class EncodingError(UnreadableError):
    pass


def read_delimited(
    file: str, content: bytes, encoding: str | None, judge: Judge, max_cells: int
) -> Sheet:
    text, doubts = _decode(content, encoding)
    if text.lstrip().startswith("```"):
        text = _FENCE.sub("", text)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end(1) :].removeprefix('"')
    else:
        separator = _likeliest_separator(text, judge)
    check_size(text.count(separator) + max(text.count("\n"), text.count("\r")), max_cells)
    # A strict reader would refuse spaces after a closing quotation mark.
    text = re.sub(rf'"(?<!"") +(?=[{re.escape(separator)}\r\n])', '"', text)
    rows: list[list[Cell]] = []
    try:
        rows.extend(_rows(text, separator, strict=True))
    except csv.Error as error:
        if "limit" in str(error) and '"' not in text:
            raise UnreadableError(f"Row {len(rows) + 1} is too long to be a table's.") from None
        raise UnreadableError(
            f"In row {len(rows) + 1}, a cell opens with a quotation mark and does not end with "
            'one. Within a quoted cell, write " twice.'
        ) from None
    return Sheet(file, rows, separator=separator, doubts=doubts)


def first_rows(content: bytes, judge: Judge) -> list[list[Cell]]:
    """Of any file, as if it were CSV."""
    text = content[:_HEAD_CHARACTERS].decode(json.detect_encoding(content), errors="replace")
    return _first_rows(text, _likeliest_separator(text, judge))


def _likeliest_separator(text: str, judge: Judge) -> str:
    return max(_SEPARATORS, key=lambda separator: judge(_first_rows(text, separator)))


def _first_rows(text: str, separator: str) -> list[list[Cell]]:
    return list(islice(_rows(text[:_HEAD_CHARACTERS], separator, strict=False), HEAD_ROWS))


def _rows(text: str, separator: str, strict: bool) -> Iterator[list[Cell]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)  # type: ignore[return-value]


def _decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """No detector is used: they garble short files."""
    unicode = json.detect_encoding(content)  # by the byte-order mark, or the zeros of UTF-16
    with suppress(UnicodeError):
        return content.decode(unicode), []
    if unicode != "utf-8":
        raise UnreadableError(f"It is damaged: it begins as {unicode.upper()}, and is not.")
    try:
        text = codecs.decode(content, encoding or "cp1252")
    except UnicodeError:
        text = None
    if text is None or (not encoding and _ANOTHER_SCRIPT.search(text)):
        raise EncodingError(
            f"Its text is neither UTF-8 nor {encoding or 'Windows-1252'}. Save it as "
            "'CSV UTF-8', or give its `encoding`, such as cp1251 or shift_jis."
        )
    if encoding or not (word := _BEYOND_ASCII.search(text)):
        return text, []
    return text, [
        f"It is not UTF-8, so it was read as Windows-1252. If {quote(word[0])} is garbled, "
        "save it as 'CSV UTF-8', or give its `encoding`."
    ]
