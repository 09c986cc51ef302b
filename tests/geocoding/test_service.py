"""Addresses through real processes: routes, jobs, hosts and the command."""

import json
import subprocess
import sys

import pytest

from benchmarks.servers.service import ROOT, environment, eventually
from tests.geocoding.conftest import asked, note_times
from tests.support.addresses import DEPOT, HOUSES, NOWHERE, UNKNOWN_NUMBER, at, deliveries_to
from tests.support.workloads import assert_error, cancel, ended

pytestmark = pytest.mark.slow

MIXED = deliveries_to([HOUSES[0], UNKNOWN_NUMBER, NOWHERE])


def test_a_second_run_asks_nothing_on_any_route_after_a_restart_or_in_the_command(
    start_service, database_url, relay
):
    settings = {"database_url": database_url, "geocoder_url": relay.url, "geocoder_rate": 100}
    service = start_service(**settings).ready()
    job = ended(service, service.submit(MIXED))
    assert job["addresses"] == {"done": 4, "total": 4, "error": None}
    assert len(relay.paths) == 4
    assert service.client.get(f"/v1/jobs/{job['id']}/geojson").status_code == 200
    service.kill()

    client, tours = start_service(**settings).ready().client, job["solution"]["tours"]
    assert client.post("/v1/solve", json=MIXED).json()["tours"] == tours
    assert client.post("/v1/evaluate", json=MIXED | {"tours": tours}).json()["tours"] == tours
    enquiry = {"live": {"now": 0}, "quote": {"order": {"id": "new", "pickup": at(NOWHERE)}}}
    [quote] = client.post("/v1/quotes", json=MIXED | enquiry).json()["quotes"]
    assert quote["reason"] == "address_not_found"
    printed = subprocess.check_output(
        [sys.executable, "-m", "app", "solve", "-"],
        input=json.dumps(MIXED),
        cwd=ROOT,
        env=environment(**settings),
        text=True,
    )
    for words in (f"at {HOUSES[0]}", "address_not_found", "not number 999"):
        assert words in printed
    assert len(relay.paths) == 4


def test_hosts_share_the_rate_and_a_job_shows_its_progress(start_service, create_database, relay):
    rate, times = 4, note_times(relay)
    settings = {"database_url": create_database("postgresql"), "workers": 1}
    settings |= {"geocoder_url": relay.url, "geocoder_rate": rate}
    hosts = [start_service(**settings), start_service(**settings)]
    streets = [f"{number} Rue Grimaldi, Monaco" for number in range(1, 13)]
    short = {"options": {"time_limit": 0.2}}
    job_ids = [
        host.submit(deliveries_to(streets[number::2], **short))
        for number, host in enumerate([host.ready() for host in hosts])
    ]
    with hosts[1].events(job_ids[0]) as events:
        states = [event.data for event in events if event.name == "status"]
    midway = [job for job in states if 0 < job.get("addresses", {}).get("done", 0) < 7]
    assert midway and all(job["progress"] == 0 for job in midway)
    for job_id in job_ids:
        assert ended(hosts[0], job_id)["solution"]["unassigned"] == []
    assert set(asked(relay)) == {DEPOT, *streets}
    # Each host on its own would take half as long. The first call may be slow to come back.
    assert times[-1] - times[0] > 0.75 * (len(times) - 1) / rate


def test_jobs_outlast_an_outage_and_a_restart_and_can_be_cancelled_meanwhile(start_service, relay):
    def waiting(job_id):
        return eventually(lambda: service.job(job_id).get("addresses", {}).get("error"))

    relay.tamper = lambda *_: (503, "")
    service = start_service(geocoder_url=relay.url, geocoder_rate=100).ready()
    kept, dropped = service.submit(MIXED), service.submit(MIXED)
    assert waiting(kept) == waiting(dropped) == "The geocoder is unavailable: HTTP 503."
    refused = service.client.post("/v1/solve", json=MIXED)
    assert_error(refused, 503, "The geocoder is unavailable")
    assert relay.url not in refused.text
    job = cancel(service, dropped)
    assert (job["status"], job["solution"]) == ("cancelled", None)
    service.process.terminate()
    service.process.wait()

    relay.tamper = None
    service = start_service(geocoder_url=relay.url, geocoder_rate=100).ready()
    job = ended(service, kept)
    assert (job["status"], job["addresses"]["error"]) == ("succeeded", None)


def test_a_job_fails_for_a_vehicle_that_is_not_found_or_once_its_wait_is_over(start_service, relay):
    service = start_service(geocoder_url=relay.url, geocoder_rate=100, geocoder_wait=0).ready()
    lost = MIXED | {"vehicles": [{"id": "van", "start": {"address": NOWHERE}}]}
    assert "/vehicles/0/start/address" in ended(service, service.submit(lost))["error"]
    relay.tamper = lambda *_: (502, "")
    assert "unavailable: HTTP 502" in ended(service, service.submit(MIXED))["error"]
