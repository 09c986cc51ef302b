"""What is sent in place of JSON, told by its first bytes."""

import re

from app.schema.faults import InvalidProblem

_GZIP_ADVICE = "Send it with `Content-Encoding: gzip`, or unpack it."
_KINDS = {
    rb"\x1f\x8b": f"compressed with gzip. {_GZIP_ADVICE}",
    rb"\x78[\x01\x9c\xda]": "compressed with zlib (deflate). Unpack it.",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it.",
    rb"BZh\d": "compressed with bzip2. Unpack it.",
    rb"\xfd7zXZ|7z\xbc\xaf": "compressed with xz or 7-Zip. Unpack it.",
    rb"PK\x03\x04": "a ZIP archive, or a spreadsheet (XLSX, ODS), not JSON.",
    rb"\xd0\xcf\x11\xe0": "an Excel or Word file (XLS, DOC), not JSON.",
    rb"%PDF": "a PDF document, not JSON.",
    rb"\{\\rtf": "rich text (RTF), not JSON. Save it as plain text.",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture, not JSON.",
    rb"SQLite format|PAR1": "a database file (SQLite, Parquet), not JSON.",
    rb"(?i:\s*--[^\r\n]+\r?\ncontent-)": (
        "a multipart form. Send the JSON itself as the body, as `curl --data-binary @FILE` does."
    ),
    rb"(\xef\xbb\xbf)?\s*<[?!A-Za-z]": "XML or HTML, not JSON.",
}
# These are told only from what has failed as JSON, or as a file of numbers.
_TEXTS = {
    rb"sep=.\s": "a table (CSV), not JSON.",
    rb"\s*```": "a block of Markdown. Remove the lines with ``` around it.",
    rb"\w+=|%7[Bb]": "a URL-encoded form. Send the JSON itself as the body.",
    rb"@?[\w./\\:~-]+\.json\s*$": (
        "a file's name, not its content. With curl, write `--data-binary @FILE`."
    ),
    rb"(#.*\s+)*(---|[a-z_]+:[ \t]*\r?\n\s*(- |\w+:))": "YAML, not JSON.",
    rb"\"?[^\W\d][^\n{}]*[,;\t][^\n{}]*\n[^\n{}]*[,;\t]": "a table (CSV), not JSON.",
}
_HEAD_BYTES = 2048


def refuse_other_kinds(content: bytes) -> None:
    if not content.startswith(b'{"'):
        _refuse(content, _KINDS)


def refuse_other_texts(content: bytes) -> None:
    _refuse(content.removeprefix(b"\xef\xbb\xbf"), _TEXTS)


def _refuse(content: bytes, kinds: dict[bytes, str]) -> None:
    for beginning, kind in kinds.items():
        if re.match(beginning, content[:_HEAD_BYTES]):
            raise InvalidProblem.at((), f"This is {kind}") from None
