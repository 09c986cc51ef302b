import gzip
import json

import pytest

from tests.support.workloads import QUICK, assert_error, cancel, lasting

BODY = json.dumps(QUICK).encode()
GZIP = {"Content-Encoding": "gzip"}
ORDER = QUICK["orders"][0]


def in_chunks(body):
    yield from (body[start : start + 4096] for start in range(0, len(body), 4096))


SENDINGS = {
    "plain": lambda body: {"content": body},
    "chunked": lambda body: {"content": in_chunks(body)},
    "gzip": lambda body: {"content": gzip.compress(body), "headers": GZIP},
    "chunked gzip": lambda body: {"content": in_chunks(gzip.compress(body)), "headers": GZIP},
}


@pytest.mark.parametrize("send", SENDINGS.values(), ids=SENDINGS)
def test_a_body_may_reach_the_limit_but_not_pass_it(strict, send):
    assert strict.client.post("/v1/jobs", **send(BODY.ljust(100_000))).status_code == 202
    answer = strict.client.post("/v1/jobs", **send(BODY.ljust(100_001)))
    assert_error(answer, 413, "TOURWRIGHT_MAX_BODY_BYTES")


@pytest.mark.parametrize("body", [BODY, gzip.compress(BODY)[:-9]], ids=["plain", "cut short"])
def test_broken_gzip_is_a_400(strict, body):
    assert_error(strict.client.post("/v1/jobs", content=body, headers=GZIP), 400, "gzip")


def test_another_encoding_is_a_415(strict):
    answer = strict.client.post("/v1/jobs", content=BODY, headers={"Content-Encoding": "br"})
    assert_error(answer, 415, "gzip")


def with_stop(**fields):
    return {"orders": [ORDER | {"pickup": ORDER["pickup"] | fields}]}


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"orders": [ORDER | {"id": n} for n in range(51)]}, "/orders"),
        ({"vehicles": [{"id": n} for n in range(4)]}, "/vehicles"),
        ({"network": {"edges": [{"from": 0, "to": 1, "duration": 1}] * 6}}, "/network/edges"),
        ({"options": {"time_limit": 3601}}, "/options/time_limit"),
        ({"options": {"nrpa": {"level": 11}}}, "/options/nrpa/level"),
        ({"options": {"nrpa": {"iterations": 10**9}}}, "/options/nrpa/iterations"),
        ({"orders": [ORDER | {"amount": {f"d{n}": 1 for n in range(33)}}]}, "/orders/0/amount"),
        (with_stop(time_windows=[[n, n] for n in range(101)]), "/orders/0/pickup/time_windows"),
        (with_stop(meta=json.loads('{"a":' * 40 + "1" + "}" * 40)), "/orders/0/pickup/meta"),
        (with_stop(service=float("nan")), "/orders/0/pickup/service"),
        (with_stop(service=float("inf")), "/orders/0/pickup/service"),
        (with_stop(service=10**400), "/orders/0/pickup/service"),
    ],
)
def test_a_limit_is_refused_by_name_and_makes_no_job(strict, change, place):
    answer = strict.client.post("/v1/jobs", content=json.dumps(QUICK | change))
    assert_error(answer, 422, place)
    assert len(answer.content) < 1000
    assert strict.client.get("/v1/jobs").json()["jobs"] == []


def test_deep_nesting_is_refused(strict):
    assert_error(strict.client.post("/v1/jobs", content=b"[" * 90_000), 422, "nesting")


def test_a_synchronous_search_has_a_lower_time_limit_than_a_job(strict):
    assert_error(strict.client.post("/v1/solve", json=lasting(2)), 422, "/options/time_limit")
    assert strict.submit(lasting(2))


def test_a_full_queue_is_a_429_until_there_is_room(each_strict):
    key = {"Idempotency-Key": "first"}
    first, *_ = each_strict.submit(QUICK, key), each_strict.submit(QUICK), each_strict.submit(QUICK)
    answer = each_strict.client.post("/v1/jobs", json=QUICK)
    assert_error(answer, 429, "full")
    assert int(answer.headers["retry-after"]) > 0
    assert each_strict.submit(QUICK, key) == first
    cancel(each_strict, first)
    assert each_strict.submit(QUICK) != first
