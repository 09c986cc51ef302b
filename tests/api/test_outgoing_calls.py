"""The way to the router and to a webhook's receiver, when a proxy is set or the router is away."""

import json
import subprocess
import sys
import time

import pytest

from app.proxies import is_this_machine
from benchmarks.load.receiver import Receiver
from benchmarks.servers.service import environment, eventually
from tests.support.roads import CASINO, deliveries, monaco_places, osrm_url, relay_to, unused_port
from tests.support.workloads import cancel, ended


def vroom_request(place):
    return {"vehicles": [{"id": 1, "start": CASINO}], "jobs": [{"id": 1, "location": place}]}


def run_command(request, variables):
    command = [sys.executable, "-m", "app", "solve", "-", "--json"]
    return subprocess.run(
        command, input=json.dumps(request), env=variables, capture_output=True, text=True
    )


def away_for(seconds):
    """A relay's tampering, from the first request on."""
    first = []

    def tamper(_, answer):
        first.append(time.monotonic())
        return (503, "") if first[-1] < first[0] + seconds else (200, answer)

    return tamper


@pytest.mark.parametrize(
    "host",
    ["localhost", "LOCALHOST.", "a.localhost", "127.8.0.1", "[::1]", "[::ffff:7f00:1]", "0.0.0.0"],
)
def test_this_machine_is_known_by_any_name(host):
    assert is_this_machine(f"http://{host}:5000")


@pytest.mark.parametrize("host", ["osrm", "localhost.example", "192.0.2.1", "[2001:db8::1]"])
def test_another_is_not_taken_for_it(host):
    assert not is_this_machine(f"http://{host}:5000")


@pytest.mark.slow
def test_calls_to_loopback_pass_the_proxy_by(start_service):
    dead = f"http://127.0.0.1:{unused_port()}"
    proxy = {"HTTP_PROXY": dead, "http_proxy": dead, "NO_PROXY": "", "no_proxy": ""}
    settings = {"osrm_url": osrm_url(), "osrm_wait": 0}
    places = monaco_places(4, seed=11)
    with Receiver() as receiver:
        service = start_service(variables=proxy, **settings, **receiver.settings).ready()
        job_id = service.submit(deliveries(places[:1]) | {"webhook": {"url": receiver.url}})
        assert eventually(lambda: receiver.calls_about(job_id))[0].event["type"] == "job.succeeded"
    assert service.client.post("/vroom", json=vroom_request(places[1])).json()["code"] == 0
    for request in (deliveries(places[2:3]), vroom_request(places[3])):
        run = run_command(request, environment(**settings) | proxy)
        assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.slow
def test_a_job_waits_for_the_router_and_keeps_its_time(start_service):
    with relay_to(osrm_url()) as relay:
        service = start_service(osrm_url=relay.url).ready()
        relay.tamper = away_for(4)
        job = ended(service, service.submit(deliveries(monaco_places(3, seed=12), time_limit=2)))
        assert (job["status"], job["solution"]["travel_source"]) == ("succeeded", "osrm")
        assert job["solution"]["search"]["stopped_by"] != "time_limit"

        relay.tamper = away_for(600)
        job_id = service.submit(deliveries(monaco_places(3, seed=13)))
        eventually(lambda: sum("Waiting for up to 60 s" in line for line in service.log) == 2)
        assert cancel(service, job_id)["status"] == "cancelled"
        service.await_log(f"Job stopped.*{job_id}", timeout=5)
    assert all(map(json.loads, service.log))


@pytest.mark.slow
@pytest.mark.parametrize("request_for", [lambda place: deliveries([place]), vroom_request])
def test_the_command_waits_for_the_router_and_says_so(request_for):
    with relay_to(osrm_url()) as relay:
        relay.tamper = away_for(2)
        run = run_command(request_for(*monaco_places(1)), environment(osrm_url=relay.url))
    assert run.returncode == 0 and json.loads(run.stdout)["unassigned"] == []
    assert run.stderr == "OSRM is unavailable: HTTP 503. Waiting for up to 60 s.\n"
