"""Large matrices, which stay text, and the bounds on the work that a bad body can cause."""

import hashlib
import json
import tracemalloc

import numpy as np
import pytest

from app.formats.vroom.errors import VroomError
from app.formats.vroom.reading import read_request
from app.schema.decoding import BrokenGzipError, Payload, TooLargeError, decode_json, fingerprint
from app.schema.effort import Effort
from app.schema.faults import InvalidProblem
from app.schema.limits import MAX_FAULTS, MAX_SPELLED_TIMES, Limits
from app.schema.problem import Problem
from app.schema.reading import read_accepted
from benchmarks.load.bad_bodies import BAD_BODIES
from tests.support.line import as_body, faults, order, problem, read, stop, van

SIDE = 300
CELLS = np.arange(SIDE**2).reshape(SIDE, SIDE).tolist()


def with_matrix(cells=CELLS, **fields):
    return {"matrix": {"durations": cells}} | problem(vehicles=[van(start={"index": 0})], **fields)


def with_last_cell(cell):
    return with_matrix([*CELLS[:-1], [*CELLS[-1][:-1], cell]])


@pytest.mark.parametrize("indent", [None, 1])
@pytest.mark.parametrize(
    ("cell", "value"),
    [
        (1e-7, 1e-7),
        ("7", 7),
        ("2 min", 120),
        ("PT99999H999999M9999999.250000000S", 429996339.25),
        (None, np.inf),
        (1e13, 1e13),
    ],
)
def test_a_large_matrix_is_read_cell_for_cell(cell, value, indent):
    table = read(json.dumps(with_last_cell(cell), indent=indent).encode()).matrix.durations
    assert table.between([SIDE - 1, 0]).tolist() == [[value, SIDE * (SIDE - 1)], [SIDE - 1, 0]]


@pytest.mark.parametrize("cell", [-1, True, "far", "]", [1], {}, 2e13, float("nan")])
def test_a_wrong_cell_of_a_large_matrix_is_named(cell):
    assert list(faults(read, with_last_cell(cell))) == [f"/matrix/durations/{SIDE - 1}/{SIDE - 1}"]


def test_a_large_matrix_in_meta_stays_as_it_is():
    request = with_matrix()
    request["vehicles"][0]["meta"] = {"durations": CELLS}
    assert read(request).vehicles[0].meta == {"durations": CELLS}


@pytest.mark.parametrize("indent", [None, 1])
def test_a_fault_after_a_large_matrix_has_its_true_line_and_column(indent):
    text = json.dumps(with_matrix(), indent=indent).replace('"orders"', "orders")
    with pytest.raises(json.JSONDecodeError) as expected:
        json.loads(text)
    position = f"line {expected.value.lineno} column {expected.value.colno}."
    assert position in faults(read, text.encode())[""]


def test_a_fingerprint_is_the_hash_that_stored_jobs_have():
    request = with_matrix(name="Straße")
    stored = hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()
    assert fingerprint(decode_json(json.dumps(request, indent=1).encode(), Limits())) == stored


def test_low_limits_on_orders_do_not_refuse_a_matrix():
    request = with_matrix([[0] * 200] * 200)
    assert len(read(request, max_orders=1, max_vehicles=1, max_edges=1).matrix.durations) == 200


def test_reading_stops_once_a_refusal_is_full():
    request = problem(*(order(n, stop(1, ["early", "late"])) for n in range(2500)))
    with pytest.raises(ValueError, match=f"^{MAX_FAULTS} validation errors"):
        Problem.model_validate(request, context=Effort())


def test_times_in_words_have_a_limit_but_for_a_stored_job():
    times = [f"{n // 3600}:{n // 60 % 60:02}:{n % 60:02}" for n in range(MAX_SPELLED_TIMES + 1)]
    lists = [[[time, None] for time in times[n : n + 100]] for n in range(0, len(times), 100)]
    orders = [order(n, stop(1, *windows)) for n, windows in enumerate(lists)]
    body = as_body(problem(*orders, date="2027-03-02", timezone="UTC"))
    assert "not in the plain form" in faults(read, body)["/orders/500/pickup/time_windows/0/0"]
    assert len(read_accepted(Problem, body, Limits()).orders) == 501


@pytest.mark.slow
@pytest.mark.parametrize("name", BAD_BODIES)
def test_a_bad_body_is_refused_briefly_and_in_bounded_memory(name):
    size = 2**20
    body = BAD_BODIES[name](size)
    payload = Payload(body.content, size, is_gzip="Content-Encoding" in body.headers)
    reader = read if "/v1/solve" in body.routes else lambda text: read_request(text, Limits())
    tracemalloc.start()
    try:
        with pytest.raises((InvalidProblem, VroomError, TooLargeError, BrokenGzipError)) as refusal:
            reader(payload.text())
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert len(str(refusal.value)) < 20_000
    assert peak < 50 * size
