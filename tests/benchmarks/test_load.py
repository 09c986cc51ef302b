import pytest

from benchmarks.load import refusals, shares, streams, throughput
from benchmarks.load.bad_bodies import BAD_BODIES
from benchmarks.load.deployment import Deployment


@pytest.fixture
def deployment(tmp_path):
    with Deployment(f"sqlite:///{tmp_path}/jobs.sqlite") as deployment:
        yield deployment


@pytest.mark.slow
def test_no_job_or_webhook_of_many_clients_is_lost_to_kills(deployment):
    figures = throughput.with_kills(deployment, 40)
    assert sum("Ready" in line for line in deployment.log) == 2
    assert figures["40 jobs with kills: lost, and with two results"] == "0, 0"
    assert figures["40 jobs with kills: webhooks never called, and called again"].startswith("0,")


@pytest.mark.slow
def test_the_other_measurements_count_rightly(deployment):
    [figures] = refusals.measure([deployment], 100_000)
    figures |= throughput.with_webhooks(deployment, 10)
    figures |= streams.in_a_crowd(deployment.api, 30)
    figures |= shares.behind_a_backlog(deployment, 40)
    assert figures[f"{len(BAD_BODIES)} bad bodies: refused"] == str(len(BAD_BODIES))
    assert len(deployment.receiver.calls) == 10
    assert figures["30 streams opened at once on one job: those that got `done`"] == "30"
    assert figures["A second key's job behind 40 of the first's: those that start before it"] == "0"
