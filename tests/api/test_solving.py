from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from benchmarks.servers.service import eventually
from tests.support.workloads import QUICK, QUICK_COST, assert_error, busy_solver, is_idle, lasting


def test_solve_answers_with_the_solution_and_stores_nothing(strict):
    solution = strict.client.post("/v1/solve", json=QUICK | {"options": {}}).json()
    assert (solution["cost"], solution["proven_optimal"]) == (QUICK_COST, True)
    assert strict.client.get("/v1/jobs").json() == {"jobs": [], "next": None}


def test_evaluate_gives_a_solution_s_own_figures(server):
    problem = lasting(0.1)
    solution = server.client.post("/v1/solve", json=problem).json()
    again = server.client.post("/v1/evaluate", json=problem | {"tours": solution["tours"]}).json()
    assert (again["cost"], again["tours"]) == (solution["cost"], solution["tours"])


def test_a_search_stops_when_its_client_leaves(server):
    with pytest.raises(httpx.ReadTimeout):
        server.client.post("/v1/solve", json=lasting(60), timeout=0.5)
    assert eventually(lambda: is_idle(server), timeout=10)


def test_a_request_whose_solver_dies_is_a_503_and_the_next_is_solved(server):
    with ThreadPoolExecutor() as client:
        answer = client.submit(server.client.post, "/v1/solve", json=lasting(60))
        busy_solver(server).kill()
        assert_error(answer.result(), 503, "died")
    assert server.client.post("/v1/solve", json=QUICK).json()["cost"] == QUICK_COST


def test_requests_that_would_wait_too_long_are_turned_away(strict):
    with ThreadPoolExecutor(4) as clients:
        answers = list(
            clients.map(lambda _: strict.client.post("/v1/solve", json=lasting(0.7)), range(4))
        )
    assert {answer.status_code for answer in answers} == {200, 429}
    assert all("retry-after" in answer.headers for answer in answers if answer.is_error)


@pytest.mark.parametrize("route", ["/v1/jobs", "/v1/solve"])
@pytest.mark.parametrize("orders", [1, 200], ids=["small body", "large body"])
def test_a_fault_is_a_422_with_its_place(server, route, orders):
    problem = lasting(1, orders)
    problem["orders"][0]["pickup"]["time_window"] = [0, 60]
    answer = server.client.post(route, json=problem)
    assert_error(answer, 422, "'time_windows'")
    assert [fault["pointer"] for fault in answer.json()["errors"]] == [
        "/orders/0/pickup/time_window"
    ]


def test_an_unknown_route_or_method_is_a_problem_document_too(server):
    assert_error(server.client.get("/v1/nothing"), 404)
    assert_error(server.client.get("/v1/solve"), 405)
