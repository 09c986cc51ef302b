"""vroom-express's HTTP manners. The protocol itself is tested in tests/formats/vroom."""

import pytest

from app.formats.vroom.request import EXAMPLE


@pytest.mark.parametrize("path", ["/vroom", "/vroom/", "/vroom/v0", "/vroom/optimization"])
def test_the_schemas_example_is_solved_wherever_clients_post_it(server, path):
    schemas = server.client.get("/openapi.json").json()["components"]["schemas"]
    answer = server.client.post(path, json=schemas["VroomRequest"]["examples"][0])
    assert (answer.status_code, answer.headers["content-type"]) == (200, "application/json")
    assert (answer.json()["code"], answer.json()["summary"]["cost"]) == (0, 185)


def test_health_is_an_empty_200(server):
    answer = server.client.get("/vroom/health")
    assert (answer.status_code, answer.content) == (200, b"")


@pytest.mark.parametrize("body", [b"", b"{", b"[]", b'{"jobs": []}', b"\xff\xfe\xfd"])
def test_a_body_that_is_no_request_gives_code_2(server, body):
    answer = server.client.post("/vroom", content=body)
    assert answer.json().keys() == {"code", "error"}
    assert (answer.status_code, answer.json()["code"]) == (400, 2)


def test_keys_and_limits_hold_and_answer_in_vrooms_form(strict):
    too_many = EXAMPLE | {"vehicles": EXAMPLE["vehicles"] * 4}
    stranger = {"Authorization": "Bearer unknown"}
    answers = [
        strict.client.post("/vroom", json=EXAMPLE, headers=stranger),
        strict.client.post("/vroom", json=too_many),
        strict.client.post("/vroom", content=b" " * 100_001),
    ]
    assert [(a.status_code, a.json()["code"]) for a in answers] == [(401, 2), (413, 4), (413, 4)]
    assert strict.client.get("/vroom/health", headers=stranger).status_code == 200
