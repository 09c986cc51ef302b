import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sqlalchemy as sa

from app.jobs.tables import jobs
from benchmarks.servers.service import eventually
from tests.support import needs
from tests.support.workloads import (
    QUICK,
    QUICK_COST,
    assert_error,
    cancel,
    ended,
    first_solution,
    is_idle,
    lasting,
    rank,
)


def test_a_job_is_accepted_and_solved(each_server):
    answer = each_server.client.post("/v1/jobs", json=QUICK)
    accepted = answer.json()
    assert answer.status_code == 202
    assert answer.headers["location"] == f"/v1/jobs/{accepted['id']}"
    assert (accepted["status"], accepted["progress"], accepted["solution"]) == ("queued", 0, None)

    job = ended(each_server, accepted["id"])
    assert (job["status"], job["progress"], job["error"]) == ("succeeded", 1, None)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["solution"]["cost"] == QUICK_COST


def test_200_orders_with_tight_windows_are_proved(each_server):
    file = next(needs.shared("data/planted").glob("tight-n200-*.json"))
    job_id = each_server.submit(json.loads(file.read_bytes()))
    with each_server.events(job_id) as events:
        *_, done = events
    assert done.data == each_server.job(job_id)
    assert done.data["solution"]["feasible"] and done.data["solution"]["proven_optimal"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_problem_comes_back_as_plain_utf8(each_server, encoding):
    text = json.dumps(QUICK, indent=3).replace("van-1", "Zoë")
    job = each_server.client.post("/v1/jobs", content=text.encode(encoding)).json()
    assert each_server.client.get(f"/v1/jobs/{job['id']}/problem").content == text.encode()
    assert ended(each_server, job["id"])["solution"]["tours"][0]["vehicle"] == "Zoë"


def test_a_long_poll_that_runs_out_gives_the_best_so_far(each_server):
    job_id = each_server.submit(lasting(60))
    first_solution(each_server, job_id)
    job = each_server.job(job_id, wait=0.1)
    assert (job["status"], job["finished_at"]) == ("running", None)
    assert job["solution"]["tours"]


def test_cancel_keeps_the_best_solution_and_can_be_repeated(each_server):
    job_id = each_server.submit(lasting(60))
    first = first_solution(each_server, job_id)
    job = cancel(each_server, job_id)
    assert job["status"] == "cancelled"
    assert job["solution"]["search"]["stopped_by"] == "cancel"
    assert rank(job["solution"]) <= rank(first)
    assert cancel(each_server, job_id) == job


def test_a_late_cancel_changes_nothing(each_server):
    job = ended(each_server, each_server.submit(QUICK))
    assert cancel(each_server, job["id"]) == job


def test_jobs_wait_for_a_worker_and_a_cancelled_one_never_starts(each_server):
    running = [each_server.submit(lasting(60)) for _ in range(2)]
    unwanted, wanted = each_server.submit(QUICK), each_server.submit(QUICK)
    for job_id in running:
        first_solution(each_server, job_id)
    assert each_server.client.post("/v1/solve", json=QUICK).json()["cost"] == QUICK_COST
    assert each_server.job(wanted)["status"] == "queued"

    cancel(each_server, unwanted)
    cancel(each_server, running[0])
    assert ended(each_server, wanted)["status"] == "succeeded"
    job = each_server.job(unwanted)
    assert (job["status"], job["started_at"], job["solution"]) == ("cancelled", None, None)


def test_delete_stops_the_search_and_erases_the_job(each_server):
    job_id = each_server.submit(lasting(60))
    first_solution(each_server, job_id)
    assert each_server.client.delete(f"/v1/jobs/{job_id}").status_code == 204
    for path in ("", "/problem", "/events"):
        assert_error(each_server.client.get(f"/v1/jobs/{job_id}{path}"), 404)
    assert_error(each_server.client.delete(f"/v1/jobs/{job_id}"), 404)
    eventually(lambda: is_idle(each_server))
    assert not [line for line in each_server.log if job_id in line and '"INFO"' not in line]


def test_a_deleted_job_leaves_no_trace_in_the_sqlite_files(server):
    secret = uuid.uuid4().hex
    job_id = server.submit(QUICK | {"orders": [QUICK["orders"][0] | {"id": secret}]})
    ended(server, job_id)
    files = list(Path(sa.make_url(server.database_url).database).parent.iterdir())
    assert any(secret.encode() in file.read_bytes() for file in files)
    server.client.delete(f"/v1/jobs/{job_id}")
    assert not any(secret.encode() in file.read_bytes() for file in files)


def test_old_jobs_are_purged_but_not_those_that_still_wait(each_strict):
    old, recent, waiting = (each_strict.submit(QUICK) for _ in range(3))
    cancel(each_strict, old)
    cancel(each_strict, recent)
    day = 24 * 3600
    engine = sa.create_engine(each_strict.database_url, poolclass=sa.NullPool)
    with engine.begin() as database:
        database.execute(jobs.update().values(created_at=jobs.c.created_at - 30 * day))
        age = sa.case((jobs.c.id == old, 8 * day), else_=6 * day)
        database.execute(jobs.update().values(finished_at=jobs.c.finished_at - age))
    eventually(lambda: each_strict.client.get(f"/v1/jobs/{old}").status_code == 404)
    left = each_strict.client.get("/v1/jobs").json()["jobs"]
    assert [job["id"] for job in left] == [waiting, recent]


@pytest.mark.parametrize("job_id", [str(uuid.UUID(int=0)), "nonsense", "%00"])
def test_an_unknown_job_is_a_404(each_server, job_id):
    assert_error(each_server.client.get(f"/v1/jobs/{job_id}?wait=5"), 404)
    assert_error(each_server.client.post(f"/v1/jobs/{job_id}/cancel"), 404)


def test_an_idempotency_key_makes_one_job_even_in_a_race(each_server):
    key = {"Idempotency-Key": str(uuid.uuid4())}
    with ThreadPoolExecutor(6) as clients:
        (job_id,) = set(clients.map(lambda _: each_server.submit(QUICK, key), range(6)))
    respelled = json.dumps(QUICK, sort_keys=True, indent=2)
    assert (
        each_server.client.post("/v1/jobs", content=respelled, headers=key).json()["id"] == job_id
    )
    assert_error(each_server.client.post("/v1/jobs", json=lasting(1), headers=key), 409, job_id)


def test_the_list_is_newest_first_in_pages_and_by_status(each_strict):
    first, second, third = (each_strict.submit(QUICK) for _ in range(3))
    cancel(each_strict, second)

    def page(**query):
        body = each_strict.client.get("/v1/jobs", params=query).json()
        assert not any("solution" in job for job in body["jobs"])
        return [job["id"] for job in body["jobs"]], body["next"]

    job_ids, cursor = page(limit=2)
    assert job_ids == [third, second]
    assert page(limit=2, cursor=cursor) == ([first], None)
    assert page(status="queued") == ([third, first], None)


@pytest.mark.parametrize("query", ["limit=0", "status=done", "cursor=x"])
def test_a_bad_query_is_named(server, query):
    answer = server.client.get(f"/v1/jobs?{query}")
    assert_error(answer, 422)
    assert answer.json()["errors"][0]["pointer"] == f"/query/{query.partition('=')[0]}"


def test_a_job_and_the_list_echo_the_problem_s_name(each_strict):
    name = "Zoë's <b>Monday</b>'; --\n"
    named, nameless = each_strict.submit(QUICK | {"name": name}), each_strict.submit(QUICK)
    assert each_strict.job(named)["name"] == name
    assert each_strict.job(nameless).items() >= {"name": None, "webhook": None}.items()
    assert [job["name"] for job in each_strict.client.get("/v1/jobs").json()["jobs"]] == [
        None,
        name,
    ]
