from benchmarks.load import throughput
from benchmarks.load.deployment import Deployment


def test_no_job_of_many_clients_is_lost_or_doubled_by_kills(tmp_path):
    with Deployment(f"sqlite:///{tmp_path}/jobs.sqlite") as deployment:
        figures = throughput.with_kills(deployment, 40)
        assert sum("Ready" in line for line in deployment.log) == 2
    assert figures["40 jobs with kills: lost, and with two results"] == "0, 0"
