import json

import pytest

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
    body = b'{"orders": [' + b"[]," * 1_500_000
    assert "more than 1400000 objects and lists" in faults(read, body)[""]


def test_nul_is_refused_where_it_stands():
    assert (
        "NUL" in faults(read, problem(order("A", 1, meta={"a/b": ["\0"]})))["/orders/0/meta/a~1b/0"]
    )
