import asyncio
import socket

import httpx
import psycopg
import pytest
import sqlalchemy as sa

from app.jobs.tables import jobs, solutions
from benchmarks.load.streams import open_streams, read_to_the_end
from tests.api.conftest import ALICE, BOB
from tests.support.workloads import QUICK, cancel, ended, lasting, rank


def test_a_stream_brings_better_solutions_and_ends_with_the_job(each_server):
    job_id = each_server.submit(lasting(60, orders=100))
    events = []
    with each_server.events(job_id) as stream:
        while sum(event.name == "solution" for event in events) < 3:
            events.append(next(stream))
        cancel(each_server, job_id)
        events += stream
    statuses = [event.data for event in events if event.name == "status"]
    found = [event for event in events if event.name == "solution"]

    assert events[0].name == "status"
    assert not any("solution" in status for status in statuses)
    progress = [status["progress"] for status in statuses]
    assert progress == sorted(progress) and 0 < progress[-1] < 1
    ids = [int(event.id) for event in found]
    assert ids == sorted(set(ids))
    ranks = [rank(event.data) for event in found]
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


def test_nothing_piles_up_behind_a_stalled_reader(strict):
    """The test plays the worker, whose solutions are so large that few fit in a socket."""
    job_id = strict.submit(QUICK)
    engine = sa.create_engine(strict.database_url, poolclass=sa.NullPool)
    transport = httpx.HTTPTransport(socket_options=[(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**16)])
    with (
        httpx.Client(transport=transport, headers=ALICE, timeout=60) as stalled,
        stalled.stream("GET", f"{strict.url}/v1/jobs/{job_id}/events") as answer,
        strict.events(job_id) as attentive,
    ):
        for number in range(1, 11):
            with engine.begin() as database:
                database.execute(solutions.update().values(json=b'"%b"' % (b"x" * 3_000_000)))
                database.execute(jobs.update().values(improvements=number))
            assert next(event.id for event in attentive if event.name == "solution") == str(number)
        cancel(strict, job_id)
        received = answer.read()
    assert received.count(b"event: solution") <= 6
    assert received.count(b"event: done") == 1


@pytest.mark.slow
def test_one_read_of_the_database_serves_all_streams(start_service, postgres):
    database_url = postgres.create_database()
    postgres.execute(f"ALTER DATABASE {database_url.rpartition('/')[2]} SET log_statement = 'all'")
    service = start_service(database_url=database_url, workers=0).ready()
    job_id = service.submit(QUICK)

    def reads():
        with psycopg.connect(database_url) as database:
            [log] = database.execute("SELECT pg_read_file('../log')").fetchone()
        return log.count("JOIN tourwright_solutions")

    async def follow():
        streams = await open_streams(service, job_id, 300)
        before = reads()
        cancel(service, job_id)
        return await read_to_the_end(streams), reads() - before

    ended_well, count = asyncio.run(follow())
    assert ended_well == 300
    assert 1 <= count <= 3  # the cancel has its own


def test_a_stream_of_a_job_that_others_follow_needs_the_job_s_key(strict):
    job_id = strict.submit(QUICK)
    with strict.events(job_id) as stream:
        next(stream)
        assert strict.client.get(f"/v1/jobs/{job_id}/events", headers=BOB).status_code == 404
