"""The whole service goes, and is started again."""

import signal

import pytest

from benchmarks.servers.service import eventually
from tests.support.workloads import (
    BRIEF,
    QUICK,
    QUICK_COST,
    are_gone,
    ended,
    endless,
    first_solution,
    rank,
)


def test_after_sigkill_every_accepted_job_finishes(start_service, database_url):
    settings = {"database_url": database_url, "workers": 1, "worker_timeout": 1}
    first = start_service(**settings).ready()
    untimed, key = QUICK | {"options": {}}, {"Idempotency-Key": "monday"}
    finished = ended(first, first.submit(untimed, key))
    running = first.submit(endless(orders=100))
    eventually(lambda: first.job(running)["progress"] > 0)
    waiting = first.submit(untimed)
    before, children = first.job(running), first.descendants()
    first.kill()
    assert before["status"] == "running"
    assert are_gone(children)

    second = start_service(**settings, **BRIEF).ready()
    assert second.job(finished["id"]) == finished
    assert second.submit(untimed, key) == finished["id"]
    after = ended(second, running)
    assert (after["status"], after["started_at"]) == ("succeeded", before["started_at"])
    assert rank(after["solution"]) <= rank(before["solution"])
    assert ended(second, waiting)["solution"]["cost"] == QUICK_COST


@pytest.mark.slow
def test_sigterm_keeps_running_jobs_and_their_streams_resume(start_service, database_url):
    first = start_service(database_url=database_url, worker_timeout=600).ready()
    job_id = first.submit(endless(orders=100))
    first_solution(first, job_id)
    children = first.descendants()
    with first.events(job_id) as stream:
        events = [next(stream)]
        first.process.send_signal(signal.SIGTERM)
        assert first.process.wait(timeout=10) == 0
        events += stream
    assert "done" not in [event.name for event in events]
    assert are_gone(children)
    last = [event for event in events if event.name == "solution"][-1]

    second = start_service(database_url=database_url, **BRIEF).ready()
    with second.events(job_id, last.id) as stream:
        *later, done = stream
    assert all(int(event.id) > int(last.id) for event in later if event.name == "solution")
    assert done.data["status"] == "succeeded"
    assert rank(done.data["solution"]) <= rank(last.data)
    assert second.await_log(f'Job started.*{job_id}.*"attempt": 1'), "a clean stop costs no attempt"
