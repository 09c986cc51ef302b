"""From text to plain JSON data, in which a large matrix is `Rows`."""

import hashlib
import json
import re

import jiter

from app.schema.decoding.bulk import check_bulk
from app.schema.decoding.kinds import refuse_other_texts
from app.schema.decoding.outline import Outline, Rows
from app.schema.decoding.payload import as_utf8
from app.schema.effort import collector_paused
from app.schema.faults import InvalidProblem, Path, quote
from app.schema.limits import Limits

_NUL = rb"\u0000"
_DUPLICATE = 'Detected duplicate key "'
_PIECE_BYTES = 2**16
_MAX_RETRACED_BYTES = 2**22  # to find a fault's pointer, the text before it is parsed again
_ADVICE = {
    rb"'": " Strings take double quotes.",
    rb"\xe2\x80[\x98-\x9e]": " Strings take straight quotes, not typographic ones.",
    rb"/[/*]|#": " JSON has no comments.",
    rb"one|True|False": " Write null, true and false.",  # "None" begins as NaN does
    rb"\xc2\xa0": " A no-break space stands there.",
}


@collector_paused()
def decode_json(body: bytes, limits: Limits) -> object:
    """NaN and the infinities pass, so that the schema can say where they are."""
    text = as_utf8(body)
    if b"\\" in text and _NUL in text:
        _refuse_nul(text, limits)
    outline = Outline(text)
    while True:
        check_bulk(outlined := outline.text(), limits)
        try:
            data = jiter.from_json(outlined, catch_duplicate_keys=True)
        except ValueError as error:
            raise _refusal(outline, outlined, str(error)) from None
        if outline.put_back(data):
            return data
        del data


@collector_paused()
def decode_accepted(body: bytes) -> object:
    """For a job's stored problem, which was admitted by the rules of its day."""
    outline = Outline(as_utf8(body))
    while not outline.put_back(data := jiter.from_json(outline.text())):
        pass
    return data


def fingerprint(data: object) -> str:
    """The same for requests that differ in white space or in the order of their keys."""
    matrices: list[Rows] = []

    def set_aside(rows: Rows) -> str:
        matrices.append(rows)
        return "\0"

    first, *rest = json.dumps(data, sort_keys=True, default=set_aside).split(json.dumps("\0"))
    digest = hashlib.sha256(first.encode())
    for rows, after in zip(matrices, rest, strict=True):
        for number, row in enumerate(rows):
            digest.update(f"{', ' if number else '['}{json.dumps(jiter.from_json(row))}".encode())
        digest.update(f"]{after}".encode())
    return digest.hexdigest()


def _refuse_nul(text: bytes, limits: Limits) -> None:
    offset = text.replace(b"\\\\", b"..").find(_NUL)  # an escaped backslash escapes nothing
    if offset < 0:
        return
    path: Path = ()
    if offset < _MAX_RETRACED_BYTES:
        check_bulk(before := text[:offset], limits)
        path = _path_to_mark(before + _NUL + b'"') or _path_to_mark(before + _NUL + b'":0')
    line = text.count(b"\n", 0, offset) + 1
    raise InvalidProblem.at(path, f"Text may not hold the character NUL (line {line}).")


def _refusal(outline: Outline, outlined: bytes, error: str) -> InvalidProblem:
    refuse_other_texts(outlined[:_MAX_RETRACED_BYTES])
    cause, _, place = error.rpartition(" at line ")
    line, column = map(int, place.split(" column "))
    offset = _start_of(line, outlined) + column  # just after the fault's first byte
    position = outline.position(offset)
    if cause.startswith(_DUPLICATE):
        key = quote(cause[len(_DUPLICATE) : -1])
        is_near = offset < _MAX_RETRACED_BYTES  # the fault begins after the key's colon
        path = _path_to_mark(outlined[: offset - 1] + b'"' + _NUL + b'"') if is_near else ()
        return InvalidProblem.at(
            path, f"The key {key} is in one object twice, {position}. Keep one of them."
        )
    cause = cause.replace("recursion limit exceeded", "the nesting is too deep")
    there = outlined[max(offset - 1, 0) : offset + 8]
    advice = next((words for mark, words in _ADVICE.items() if re.match(mark, there)), "")
    if cause.startswith("trailing characters") and there.startswith(b"{"):
        advice = " A second object begins there; send one at a time."
    return InvalidProblem.at((), f"This is not valid JSON: {cause} {position}.{advice}")


def _start_of(line: int, text: bytes) -> int:
    start, breaks = 0, line - 1
    while breaks > (count := text.count(b"\n", start, start + _PIECE_BYTES)):
        start, breaks = start + _PIECE_BYTES, breaks - count
    for _ in range(breaks):
        start = text.index(b"\n", start) + 1
    return start


def _path_to_mark(beginning: bytes) -> Path:
    """Where the beginning of a JSON text breaks off, with a string that ends in NUL."""
    try:
        value = jiter.from_json(beginning, partial_mode=True)
    except ValueError:
        return ()
    path: Path = ()
    while value and isinstance(value, dict | list):
        entries = list(value.items()) if isinstance(value, dict) else [(len(value) - 1, value[-1])]
        for key, child in entries:  # a repeated key keeps its first place
            if any(isinstance(part, str) and part.endswith("\0") for part in (key, child)):
                return (*path, key)
        key, value = entries[-1]
        path = (*path, key)
    return ()
