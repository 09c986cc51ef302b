"""From a problem to a job that is watched, stopped, downloaded and found again."""

import json
import re
from pathlib import Path

import pytest

from tests.web.problems import along_a_road, scattered
from tests.web.visitor import expect

EXAMPLES = Path(__file__).parents[2] / "examples"


def test_a_search_is_watched_stopped_downloaded_and_shared(visitor, visit, server):
    visitor.write(json.dumps(scattered(150, 1, time_limit=600)))
    visitor.button("Solve").click()

    expect(visitor["#verdict"]).to_contain_text("Searching")
    expect(visitor["#curve"]).to_contain_text(re.compile(r"Cost [\d,]+ → [\d,]+"))
    expect(visitor["#progress"]).to_have_attribute("value", re.compile(r"0\.\d+"))
    visitor.button("Stop and keep the best").click()
    visitor.await_end("Stopped")

    job = server.job(visitor.job_id)
    assert job["status"] == "cancelled"
    assert visitor.download() == job["solution"]
    expect(visitor["#stop"]).to_be_hidden()
    assert all(url.removeprefix("blob:").startswith(server.url) for url in visitor.requests)

    colleague = visit(visitor.page.url)
    colleague.await_end("Stopped")
    expect(colleague["#figures dd"].first).to_have_text(f"{job['solution']['cost']:,.0f}")
    expect(colleague["#curve"]).to_be_hidden()
    assert len(json.loads(colleague["#problem"].input_value())["orders"]) == 150


@pytest.mark.slow
@pytest.mark.parametrize(
    ("label", "name", "verdict"),
    [
        ("One courier", "courier-day", "Proven optimal"),
        ("A fleet's day", "fleet-day", "No violations"),
        ("A priced day", "priced-day", "No violations"),
        ("Cargo bikes", "cargo-bike-day", "No violations"),
        ("An overbooked day", "overbooked-day", "orders unassigned"),
    ],
)
def test_an_example_is_solved_by_one_click(visitor, server, label, name, verdict):
    visitor.button(label).click()

    expect(visitor["#verdict"]).to_contain_text(verdict)
    expect(visitor["#canvas"]).to_be_visible()
    expect(visitor["#problem"]).to_have_value((EXAMPLES / f"{name}.json").read_text("utf-8"))
    server.client.post(f"/v1/jobs/{visitor.job_id}/cancel")


def test_the_parts_of_a_cost_are_shown(visitor):
    request = along_a_road()
    visitor.solve(request | {"vehicles": [v | {"fixed_cost": 777} for v in request["vehicles"]]})
    expect(visitor["#figures"]).to_contain_text(re.compile(r"Cost: fixed\s*777"))


def test_recent_jobs_and_the_back_button_lead_to_earlier_plans(visitor):
    visitor.solve(along_a_road())
    first = visitor.job_id
    visitor.solve(scattered(3, 1))
    expect(visitor["#figures"]).to_contain_text("3 of 3")

    visitor[f"#jobs a[href$='{first}']"].click()
    expect(visitor["#figures"]).to_contain_text("2 of 2")
    expect(visitor["#jobs [aria-current=true]"]).to_have_attribute("title", first)

    visitor.page.go_back()
    expect(visitor["#figures"]).to_contain_text("3 of 3")


def test_a_link_to_a_job_that_has_gone_says_so(visit, server):
    visitor = visit(f"{server.url}/#job=00000000-0000-0000-0000-000000000000")

    expect(visitor["#notice"]).to_contain_text("There is no such job")
    expect(visitor["#start"]).to_be_visible()


def test_a_broken_stream_is_opened_again(visitor):
    visitor.page.route("**/events", lambda route: route.abort())
    visitor.submit(along_a_road())
    expect(visitor["#notice"]).to_contain_text("connection to the service is lost")

    visitor.page.unroute("**/events")
    visitor.await_end()
    expect(visitor["#notice"]).to_be_hidden()
