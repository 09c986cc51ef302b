"""A real service calls a receiver of our own, which verifies each signature."""

import base64
import threading

import pytest
import sqlalchemy as sa
from standardwebhooks import Webhook

from app.jobs.outbox import CALLS_PER_URL
from app.jobs.tables import jobs
from benchmarks.load.receiver import SECRET, Receiver
from benchmarks.servers.service import eventually
from tests.conftest import SLOW_ON_POSTGRESQL
from tests.support.roads import deliveries, monaco_places, unused_port
from tests.support.workloads import QUICK, assert_error, cancel, ended, first_solution, lasting

NEW_SECRET = f"whsec_{base64.b64encode(b'the one that replaces the other.').decode()}"
NOBODY = f"http://127.0.0.1:{unused_port()}"


@pytest.fixture(scope="module")
def shared_receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture
def receiver(shared_receiver):
    yield shared_receiver
    shared_receiver.answer, shared_receiver.headers = lambda _: 204, {}


@pytest.fixture
def released():
    """What a receiver that hangs waits for."""
    event = threading.Event()
    yield event
    event.set()


@pytest.fixture(params=SLOW_ON_POSTGRESQL)
def service(request, shared_service, receiver):
    return shared_service(
        request.param,
        workers=1,
        webhook_urls=f"{receiver.url}, {NOBODY}",
        webhook_secret=f"{NEW_SECRET}, {SECRET}",
        osrm_url=NOBODY,
        osrm_wait=0,
    )


def hooked(url, problem=QUICK):
    return problem | {"webhook": {"url": url}}


def settled(service, job_id):
    def webhook():
        state = service.job(job_id)["webhook"]
        return state["status"] != "pending" and state

    return eventually(webhook)


def change_job(service, job_id, **values):
    with sa.create_engine(service.database_url, poolclass=sa.NullPool).begin() as database:
        database.execute(jobs.update().where(jobs.c.id == job_id).values(values))


def test_the_end_of_a_job_is_called_in_and_signed_with_each_secret(service, receiver):
    problem = hooked(f"{receiver.url}/day?depot=Köln") | {"name": "Zoë's Monday"}
    accepted = service.client.post("/v1/jobs", json=problem).json()
    assert accepted["webhook"] == {"status": "pending", "attempts": 0, "error": None}
    assert settled(service, accepted["id"]) == {"status": "delivered", "attempts": 1, "error": None}

    [call] = receiver.calls_about(accepted["id"])
    job = service.job(accepted["id"]) | {"webhook": accepted["webhook"]}
    assert job.pop("solution") and job["name"] == "Zoë's Monday"
    assert call.event == {"type": "job.succeeded", "timestamp": job["finished_at"], "data": job}
    assert Webhook(NEW_SECRET).verify(call.body, call.headers) == call.event
    assert call.path == "/hooks/day?depot=K%C3%B6ln"
    assert call.headers["content-type"] == "application/json"


def test_cancelled_and_failed_jobs_are_called_in_too(service, receiver):
    running = service.submit(hooked(receiver.url, lasting(60)))
    first_solution(service, running)
    waiting = service.submit(hooked(receiver.url))
    failing = service.submit(hooked(receiver.url, deliveries(monaco_places(1))))
    for job_id in (waiting, running):
        assert receiver.calls_about(job_id) == []
        cancel(service, job_id)
    for job_id, status in [(waiting, "cancelled"), (running, "cancelled"), (failing, "failed")]:
        settled(service, job_id)
        assert [call.event["type"] for call in receiver.calls_about(job_id)] == [f"job.{status}"]


@pytest.mark.slow
def test_a_call_is_repeated_at_growing_intervals_and_follows_no_redirect(service, receiver):
    statuses = iter([307, 500, 200])
    receiver.answer = lambda _: next(statuses)
    receiver.headers = {"Location": f"{receiver.url}/elsewhere"}
    job_id = service.submit(hooked(receiver.url))
    assert "307" in eventually(lambda: service.job(job_id)["webhook"]["error"])
    assert settled(service, job_id) == {"status": "delivered", "attempts": 3, "error": None}

    first, second, third = calls = receiver.calls_about(job_id)
    assert len({(call.path, call.headers["webhook-id"], call.body) for call in calls}) == 1
    assert len({call.headers["webhook-timestamp"] for call in calls}) == 3
    assert second.arrived_at - first.arrived_at >= 1 and third.arrived_at - second.arrived_at >= 2


def test_a_410_ends_the_attempts(service, receiver):
    receiver.answer = lambda _: 410
    state = settled(service, service.submit(hooked(receiver.url)))
    assert state == {"status": "failed", "attempts": 1, "error": "The receiver answered 410."}


def test_a_dead_receiver_is_given_up_after_a_day(service):
    job_id = service.submit(hooked(f"{NOBODY}/?token=hunter2"))
    assert "not be reached" in eventually(lambda: service.job(job_id)["webhook"]["error"])
    assert service.job(job_id)["webhook"]["status"] == "pending"
    change_job(service, job_id, finished_at=jobs.c.finished_at - 24 * 3600, webhook_due_at=0)
    assert settled(service, job_id)["status"] == "failed"
    assert service.job(job_id)["status"] == "succeeded"
    assert "hunter2" not in "".join(service.log)


def test_a_job_is_not_purged_while_its_call_is_owed(service, receiver):
    receiver.answer, receiver.headers = lambda _: 503, {"Retry-After": "3600"}
    owing, plain = service.submit(hooked(receiver.url)), service.submit(QUICK)
    ended(service, plain)
    eventually(lambda: service.job(owing)["webhook"]["error"])
    for job_id in (owing, plain):
        change_job(service, job_id, finished_at=0)
    eventually(lambda: service.client.get(f"/v1/jobs/{plain}").status_code == 404)
    assert service.job(owing)["webhook"]["attempts"] == 1
    assert service.client.delete(f"/v1/jobs/{owing}").status_code == 204


@pytest.mark.slow
def test_a_receiver_that_hangs_holds_up_no_job_and_no_other_call(service, receiver, released):
    receiver.answer = lambda call: 200 if call.path == "/hooks" or released.wait() else 500
    stuck = [service.submit(hooked(f"{receiver.url}/slow")) for _ in range(CALLS_PER_URL + 5)]
    assert settled(service, service.submit(hooked(receiver.url)))["status"] == "delivered"
    states = [service.job(job_id)["webhook"] for job_id in stuck]
    assert {(state["status"], state["error"]) for state in states} == {("pending", None)}
    assert sum(state["attempts"] for state in states) == CALLS_PER_URL

    released.set()
    assert {settled(service, job_id)["status"] for job_id in stuck} == {"delivered"}


@pytest.mark.slow
def test_a_receiver_that_never_answers_is_left_after_the_timeout(
    shared_service, receiver, released
):
    service = shared_service("sqlite", workers=1, **receiver.settings)
    receiver.answer = lambda _: released.wait() and 200
    job_id = service.submit(hooked(receiver.url))
    assert "within 15 s" in eventually(lambda: service.job(job_id)["webhook"]["error"])


@pytest.mark.slow
def test_a_call_survives_a_kill_before_it_and_a_kill_during_it(
    start_service, database_url, receiver, released
):
    settings = {"database_url": database_url, "worker_timeout": 1}
    accepting = start_service(workers=0, **settings, **receiver.settings).ready()
    job_id = accepting.submit(hooked(receiver.url))
    accepting.kill()
    unable_to_call = start_service(**settings).ready()
    assert ended(unable_to_call, job_id)["webhook"]["attempts"] == 0
    unable_to_call.kill()

    receiver.answer = lambda _: released.wait() and 200
    calling = start_service(**settings, **receiver.settings)
    eventually(lambda: receiver.calls_about(job_id))
    calling.kill()
    released.set()

    last = start_service(**settings, **receiver.settings).ready()
    eventually(lambda: len(receiver.calls_about(job_id)) == 2, timeout=10)
    assert settled(last, job_id) == {"status": "delivered", "attempts": 2, "error": None}
    assert len({call.headers["webhook-id"] for call in receiver.calls_about(job_id)}) == 1


@pytest.mark.slow
def test_a_url_that_is_no_longer_allowed_is_not_called(start_service, receiver):
    earlier = start_service(workers=0, **receiver.settings).ready()
    job_id = earlier.submit(hooked(receiver.url))
    earlier.kill()
    later = start_service(webhook_urls=NOBODY, webhook_secret=SECRET).ready()
    assert "not called" in eventually(lambda: later.job(job_id)["webhook"]["error"])
    assert receiver.calls_about(job_id) == []


def test_a_url_that_is_not_listed_makes_no_job(service, server, receiver):
    for refusing, url in [(service, f"{receiver.url}-other"), (server, receiver.url)]:
        answer = refusing.client.post("/v1/jobs", json=hooked(url))
        assert_error(answer, 422, "TOURWRIGHT_WEBHOOK_URLS")
        assert answer.json()["errors"][0]["pointer"] == "/webhook/url"


@pytest.mark.parametrize(("route", "more"), [("solve", {}), ("evaluate", {"tours": []})])
def test_only_a_job_takes_a_webhook(server, receiver, route, more):
    answer = server.client.post(f"/v1/{route}", json=hooked(receiver.url) | more)
    assert_error(answer, 422, "/webhook: Only a job")
