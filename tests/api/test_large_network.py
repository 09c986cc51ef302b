"""The paths of a network that takes many seconds can be stopped, wherever they are sought."""

import json
import signal
import subprocess
import sys

import httpx
import psutil
import pytest

from benchmarks.servers.service import environment, eventually
from tests.support.workloads import cancel, is_idle, on_a_grid

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def large():
    return on_a_grid(250, orders=2500) | {"options": {"time_limit": 2}}


def test_a_cancel_stops_them_without_a_kill(server, large):
    job_id = server.submit(large)
    server.await_log(f"Job started.*{job_id}", timeout=30)
    job = cancel(server, job_id)
    assert (job["status"], job["solution"]) == ("cancelled", None)
    server.await_log(f"Job stopped before its travel times.*{job_id}", timeout=10)


@pytest.mark.parametrize(("route", "more"), [("solve", {}), ("evaluate", {"tours": []})])
def test_so_does_a_client_that_leaves(server, large, route, more):
    with pytest.raises(httpx.ReadTimeout):
        server.client.post(f"/v1/{route}", json=large | more, timeout=3)
    solvers = server.solvers()
    eventually(lambda: is_idle(server))
    assert all(solver.is_running() for solver in solvers)


def test_so_does_ctrl_c(server, large, tmp_path):
    (file := tmp_path / "large.json").write_text(json.dumps(large))
    command = [sys.executable, "-m", "app", "solve", file]
    with subprocess.Popen(
        command, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        eventually(lambda: psutil.Process(process.pid).cpu_times().user > 5, timeout=120)
        process.send_signal(signal.SIGINT)
        assert (process.communicate(timeout=60), process.returncode) == ((b"", b""), 130)
