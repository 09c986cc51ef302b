import httpx
import pytest

from tests.api.conftest import BOB
from tests.support.workloads import QUICK, assert_error

OPEN_PATHS = {"/healthz", "/readyz", "/vroom/health"}


def test_every_route_needs_a_key_but_those_of_health(strict):
    with httpx.Client(base_url=strict.url, trust_env=False) as stranger:
        for path, operations in stranger.get("/openapi.json").json()["paths"].items():
            for method in operations:
                status = stranger.request(method, path).status_code
                assert status == (200 if path in OPEN_PATHS else 401), (method, path)


@pytest.mark.parametrize(
    "header", [b"Bearer", b"Bearer alice", b"alice-secret", b"Basic alice-secret", b"Bearer \xe9"]
)
def test_a_wrong_key_is_a_401(strict, header):
    answer = strict.client.get("/v1/jobs", headers={b"Authorization": header})
    assert_error(answer, 401)
    assert answer.headers["www-authenticate"] == "Bearer"


def test_a_key_sees_only_its_own_jobs(each_strict):
    job_id = each_strict.submit(QUICK)
    for method, path in [
        ("GET", ""),
        ("GET", "/problem"),
        ("GET", "/events"),
        ("POST", "/cancel"),
        ("DELETE", ""),
    ]:
        assert_error(
            each_strict.client.request(method, f"/v1/jobs/{job_id}{path}", headers=BOB), 404
        )
    assert each_strict.client.get("/v1/jobs", headers=BOB).json()["jobs"] == []
    assert each_strict.job(job_id)["status"] == "queued"


def test_a_key_has_its_own_idempotency_keys(each_strict):
    same = {"Idempotency-Key": "monday"}
    assert each_strict.submit(QUICK, same) != each_strict.submit(QUICK, same | BOB)


def test_keys_are_never_logged(strict):
    strict.client.get("/v1/jobs", headers={"Authorization": "Bearer wrong-secret"})
    strict.await_log(strict.submit(QUICK))
    assert "secret" not in "".join(strict.log)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://example.com"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "example.com", "Origin": "http://example.com", "Sec-Fetch-Site": "same-origin"},
    ],
)
def test_a_foreign_page_cannot_submit_to_a_keyless_service(server, headers):
    assert_error(server.client.post("/v1/jobs", json=QUICK, headers=headers), 403)


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1:8000", "[::1]:8000", "tourwright"])
def test_its_own_page_can(server, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert server.client.post("/v1/jobs", json=QUICK, headers=headers).status_code == 202
