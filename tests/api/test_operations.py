import json
import re

from prometheus_client.parser import text_string_to_metric_families

from tests.support.workloads import QUICK, ended


def metrics(service):
    families = text_string_to_metric_families(service.client.get("/metrics").text)
    return {
        " ".join([sample.name, *sample.labels.values()]): sample.value
        for family in families
        for sample in family.samples
    }


def test_metrics_count_waits_solves_and_outcomes(each_server):
    for earlier in each_server.client.get("/v1/jobs", params={"limit": 10}).json()["jobs"]:
        ended(each_server, earlier["id"])
    before = metrics(each_server)
    job_id = each_server.submit(QUICK)
    each_server.await_log(f"Job ended.*{job_id}")
    after = metrics(each_server)
    for name in (
        "tourwright_job_wait_seconds_count",
        "tourwright_solve_seconds_count job",
        "tourwright_job_outcomes_total succeeded",
        "tourwright_jobs succeeded",
    ):
        assert after[name] == before.get(name, 0) + 1
    assert after["tourwright_ready"] == 1


def test_metrics_show_the_depth_of_the_queue(each_strict):
    each_strict.submit(QUICK)
    each_strict.submit(QUICK)
    assert metrics(each_strict)["tourwright_queue_depth"] == 2


def test_the_log_is_json_and_follows_a_job_by_its_id(server):
    job_id = ended(server, server.submit(QUICK))["id"]
    server.await_log(f"Job ended.*{job_id}")
    records = [record for record in map(json.loads, server.log) if record.get("job_id") == job_id]
    assert {record["message"] for record in records} == {"Job accepted", "Job started", "Job ended"}
    assert records[-1]["status"] == "succeeded"
    assert all({"timestamp", "level"} <= record.keys() for record in records)


def test_the_schema_s_viewer_loads_nothing_from_outside(server):
    page = server.client.get("/docs").text
    links = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert links and "://" not in page
    assert all(server.client.get(link).is_success for link in links)
