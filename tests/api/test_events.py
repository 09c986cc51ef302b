import socket
from itertools import islice

import httpx

from tests.workloads import QUICK, cancel, ended, first_solution, lasting, rank


def test_a_stream_brings_better_solutions_and_ends_with_the_job(each_server):
    job_id = each_server.submit(lasting(1, orders=100))
    with each_server.events(job_id) as stream:
        events = list(stream)
    statuses = [event.data for event in events if event.name == "status"]
    solutions = [event for event in events if event.name == "solution"]

    assert events[0].name == "status"
    assert not any("solution" in status for status in statuses)
    progress = [status["progress"] for status in statuses]
    assert progress == sorted(progress) and progress[-2] > 0 and progress[-1] == 1
    ids = [int(event.id) for event in solutions]
    assert len(ids) > 1 and ids == sorted(set(ids))
    ranks = [rank(event.data) for event in solutions]
    assert ranks == sorted(ranks, reverse=True)
    assert (events[-1].name, events[-1].data) == ("done", each_server.job(job_id))


def test_a_late_subscriber_gets_the_current_state_less_what_it_has_seen(each_server):
    job_id = ended(each_server, each_server.submit(QUICK))["id"]

    def events_after(last_id):
        with each_server.events(job_id, last_id) as stream:
            return list(stream)

    status, solution, done = events_after(None)
    assert (status.name, solution.name, done.name) == ("status", "solution", "done")
    assert events_after(solution.id) == [status, done]
    assert events_after("not ours") == [status, solution, done]


def test_users_text_cannot_break_an_event(server):
    name = "a\n\nevent: done\r\x85\u2028\u2029"
    job_id = server.submit(QUICK | {"orders": [QUICK["orders"][0] | {"meta": {"name": name}}]})
    with server.events(job_id) as stream:
        *_, done = stream
    assert done.data == server.job(job_id)
    assert "\u2028" in server.client.get(f"/v1/jobs/{job_id}").text


def test_a_stream_ends_when_its_job_is_deleted(each_server):
    job_id = each_server.submit(lasting(60))
    with each_server.events(job_id) as stream:
        next(stream)
        each_server.client.delete(f"/v1/jobs/{job_id}")
        assert "done" not in [event.name for event in stream]


def test_nothing_piles_up_behind_a_stalled_reader(server):
    problem = lasting(60, orders=400)
    problem["orders"][0]["meta"] = {"ballast": "x" * 3_000_000}  # few fit in a socket's buffers
    job_id = server.submit(problem)
    first_solution(server, job_id)
    small_buffer = [(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**16)]
    transport = httpx.HTTPTransport(socket_options=small_buffer)
    with (
        httpx.Client(transport=transport, timeout=60) as stalled,
        stalled.stream("GET", f"{server.url}/v1/jobs/{job_id}/events") as answer,
    ):
        with server.events(job_id) as stream:
            published = list(islice((event for event in stream if event.name == "solution"), 7))
        cancel(server, job_id)
        received = answer.read()
    assert received.count(b"event: solution") < len(published) - 1
    assert received.count(b"event: done") == 1
