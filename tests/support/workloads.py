"""Problems for the service's tests, and ways to watch their jobs."""

import random
import time

import psutil

from app.schema.problem import Problem
from benchmarks.problems.planted import plant
from benchmarks.servers.service import eventually

QUICK = Problem.example
QUICK_COST = 95
BRIEF = {"max_time_limit": 0.1}


def lasting(seconds, orders=40):
    """A fleet's problem. Those are never proved, so its search takes all of its time."""
    return plant(orders, 2000, vehicles=3) | {"options": {"time_limit": seconds, "seed": 1}}


def endless(orders=40):
    """Its search lasts as long as its host allows. One with BRIEF settings ends it."""
    return plant(orders, 2000, vehicles=3) | {"options": {"max_iterations": 10**12, "seed": 1}}


def on_a_grid(side, orders):
    """Deliveries on a square network of streets."""
    draw, nodes = random.Random(1), range(side**2)
    pairs = [(node, node + 1) for node in nodes if (node + 1) % side]
    pairs += [(node, node + side) for node in nodes[:-side]]
    return {
        "vehicles": [{"id": "van", "start": {"node": 0}}],
        "orders": [
            {"id": node, "delivery": {"location": {"node": node}}}
            for node in draw.sample(nodes, orders)
        ],
        "network": {
            "edges": [{"from": a, "to": b, "duration": draw.randint(10, 60)} for a, b in pairs]
        },
    }


def first_solution(service, job_id):
    return eventually(lambda: service.job(job_id)["solution"])


def ended(service, job_id):
    return service.job(job_id, wait=45)


def cancel(service, job_id):
    return service.client.post(f"/v1/jobs/{job_id}/cancel").raise_for_status().json()


def rank(solution):
    return solution["violations"]["total"], len(solution["unassigned"]), solution["cost"]


def busy_solver(service, other_than=None):
    """The one solver process that is searching."""

    def the_only_one():
        busy = [solver for solver in _busy_solvers(service) if solver != other_than]
        return busy[0] if len(busy) == 1 else None

    return eventually(the_only_one)


def is_idle(service):
    return not _busy_solvers(service)


def are_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return eventually(lambda: all(map(is_gone, processes)), timeout=10)


def _busy_solvers(service):
    solvers = service.solvers()
    before = list(map(_cpu_time, solvers))
    time.sleep(0.1)
    return [
        solver for solver, then in zip(solvers, before, strict=True) if _cpu_time(solver) > then
    ]


def _cpu_time(process):
    try:
        return process.cpu_times().user
    except psutil.NoSuchProcess:
        return 0


def assert_error(answer, status, words=""):
    assert answer.status_code == status, answer.text
    assert answer.headers["content-type"] == "application/problem+json"
    assert answer.json()["status"] == status
    assert words in answer.json()["detail"]
