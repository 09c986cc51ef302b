"""How clients wrap a body, on every route that takes one."""

import gzip
import json

import pytest

from app.formats.vroom.request import EXAMPLE
from tests.support.workloads import QUICK, assert_error, cancel, lasting

LATIN_1 = {"Content-Type": "application/json; charset=ISO-8859-1"}


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/jobs", "/v1/evaluate", "/vroom"])
@pytest.mark.parametrize(
    ("sending", "words"),
    [
        ({"content": gzip.compress(b"{}")}, "Content-Encoding: gzip"),
        ({"files": {"file": ("day.json", b"{}")}}, "multipart form"),
        ({"content": b'{"vehicles": [], "vehicles": []}'}, "'vehicles' is in one object twice"),
    ],
    ids=["gzip", "form", "key"],
)
def test_the_cause_is_named(server, route, sending, words):
    answer = server.client.post(route, **sending)
    assert answer.status_code == (400 if route == "/vroom" else 422)
    assert words in answer.text


def test_a_body_for_the_other_protocol_is_told_where_to_go(server):
    assert_error(server.client.post("/v1/solve", json=EXAMPLE), 422, "/vroom")
    assert "/v1/solve" in server.client.post("/vroom", json=QUICK).json()["error"]


@pytest.mark.parametrize("padding", [0, 50_000])
@pytest.mark.parametrize("is_gzip", [False, True])
def test_a_job_in_latin_1_is_stored_as_utf8(strict, padding, is_gzip):
    body = json.dumps(QUICK | {"name": "Kühl"}, ensure_ascii=False).encode("latin-1").ljust(padding)
    headers = LATIN_1 | {"Content-Encoding": "gzip" if is_gzip else "identity"}
    content = gzip.compress(body) if is_gzip else body
    job = strict.client.post("/v1/jobs", content=content, headers=headers).json()
    stored = strict.client.get(f"/v1/jobs/{job['id']}/problem").content
    assert job["name"] == json.loads(stored.decode())["name"] == "Kühl"


def test_vroom_reads_latin_1_and_phps_empty_options(server):
    vehicles = [EXAMPLE["vehicles"][0] | {"description": "Kühl"}]
    body = json.dumps(EXAMPLE | {"vehicles": vehicles, "options": []}, ensure_ascii=False)
    answer = server.client.post("/vroom", content=body.encode("latin-1"), headers=LATIN_1)
    assert answer.json()["routes"][0]["description"] == "Kühl"


@pytest.mark.parametrize("path", ["/readyz", "/healthz", "/vroom/health", "/", "/v1/jobs/none"])
def test_head_is_get_without_the_body(server, path):
    head, get = server.client.head(path), server.client.get(path)
    assert (head.status_code, head.content) == (get.status_code, b"")
    assert head.headers["content-length"] == get.headers["content-length"]


def test_head_of_a_stream_ends_at_once(strict):
    job = strict.submit(lasting(60))
    answer = strict.client.head(f"/v1/jobs/{job}/events")
    assert answer.headers["content-type"].startswith("text/event-stream")
    assert cancel(strict, job)["status"] == "cancelled"
