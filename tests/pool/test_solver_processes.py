"""A solver process dies, or hangs."""

from app.jobs.runner import MAX_ATTEMPTS
from benchmarks.servers.service import eventually
from tests.support.workloads import (
    QUICK,
    QUICK_COST,
    busy_solver,
    cancel,
    ended,
    first_solution,
    lasting,
    rank,
)


def test_a_job_is_retried_and_then_failed_while_another_carries_on(each_server):
    bystander = each_server.submit(lasting(60))
    first_solution(each_server, bystander)
    spared = busy_solver(each_server)
    doomed = each_server.submit(lasting(60))
    first = first_solution(each_server, doomed)
    for attempt in range(1, MAX_ATTEMPTS + 1):
        each_server.await_log(f'Job started.*{doomed}.*"attempt": {attempt}')
        busy_solver(each_server, other_than=spared).kill()

    job = ended(each_server, doomed)
    assert job["status"] == "failed"
    assert f"{MAX_ATTEMPTS} attempts" in job["error"]
    assert rank(job["solution"]) <= rank(first)
    assert each_server.job(bystander)["status"] == "running"
    assert spared.is_running()


def test_a_job_survives_the_loss_of_every_solver_process(server):
    job_id = server.submit(lasting(1))
    first_solution(server, job_id)
    for process in server.descendants():
        process.kill()
    assert ended(server, job_id)["status"] == "succeeded"
    assert server.client.post("/v1/solve", json=QUICK).json()["cost"] == QUICK_COST


def test_a_solver_that_hangs_is_killed_when_its_job_is_cancelled(server):
    job_id = server.submit(lasting(60))
    first_solution(server, job_id)
    solver = busy_solver(server)
    solver.suspend()
    job = cancel(server, job_id)
    assert job["status"] == "cancelled" and job["solution"]["tours"]
    assert eventually(lambda: not solver.is_running())
