import gzip
import json
import zlib

import pytest

from app.schema.decoding import Payload
from tests.support.line import faults, order, problem, read

TEXT = json.dumps(problem(order("Straße", 1, 2)), ensure_ascii=False)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_is_read(encoding):
    assert read(TEXT.encode(encoding)).orders[0].id == "Straße"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (TEXT.encode("cp1252"), "Line 1 is not valid UTF-8"),
        (b"", "not valid JSON"),
        (b'{\n"orders": [],\n}', "line 3"),
        (b'{"orders": "\\ud800"}', "not valid JSON"),
        (b"[" * 1000, "nesting is too deep"),
        (b"[]", "Expected an object"),
    ],
)
def test_a_body_that_is_no_object_is_refused_with_the_cause(body, words):
    assert words in faults(read, body)[""]


def test_a_body_of_countless_lists_is_refused_before_it_is_parsed():
    body = b'{"orders": [' + b"[]," * 2_500_000
    assert "more than 2350000 objects and lists" in faults(read, body)[""]


def test_nul_is_refused_where_it_stands():
    assert (
        "NUL" in faults(read, problem(order("A", 1, meta={"a/b": ["\0"]})))["/orders/0/meta/a~1b/0"]
    )


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (b'{"orders": [{"id": 1}], "vehicles": [], "orders": []}', "/orders"),
        (b'{"orders": [{}, {"amount": 3,\n"id": 1, "amount": 30}]}', "/orders/1/amount"),
        (b'{"orders": [{"meta": {"a": null, "\\u0061" : 1}}]}', "/orders/0/meta/a"),
    ],
)
def test_a_key_that_is_repeated_is_named(body, pointer):
    key = pointer.rpartition("/")[2]
    assert f"The key '{key}' is in one object twice" in faults(read, body)[pointer]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (gzip.compress(b"{}"), "Content-Encoding: gzip"),
        (zlib.compress(b"{}"), "zlib"),
        (b'--x\r\nContent-Disposition: form-data; name="file"\r\n\r\n{}', "multipart form"),
        (b"problem=%7B%7D", "URL-encoded form"),
        (b"day.json", "a file's name"),
        (b"PK\x03\x04\x14\x00", "spreadsheet"),
        (b'<?xml version="1.0"?><orders/>', "XML"),
        (b"id;lat;lon\r\n1;52,5;13,4\r\n", "CSV"),
        (b"sep=;\r\nid;lat", "CSV"),
        (b"```json\n{}\n```", "Markdown"),
        (b"orders:\n  - id: 1\n", "YAML"),
        (json.dumps(TEXT).encode(), "encoded twice"),
        (b"{'orders': []}", "double quotes"),
        ("{\u201corders\u201d: []}".encode(), "straight quotes"),
        (b'{"orders": None}', "Write null"),
        (b'{// none\n"orders": []}', "no comments"),
        (b"{}\n{}", "A second object"),
    ],
)
def test_what_is_sent_in_place_of_json_is_named(body, words):
    assert words in faults(read, body)[""]


@pytest.mark.parametrize("sent_as", ["latin-1", "utf-8"])
def test_a_declared_character_set_is_used_unless_the_text_is_utf8(sent_as):
    body = Payload(TEXT.encode(sent_as), limit=1000, charset="iso-8859-1")
    assert body.text() == TEXT.encode()
