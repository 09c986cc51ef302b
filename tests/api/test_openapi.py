import subprocess
import sys

import pytest

from tests.api.conftest import ALICE
from tests.support.workloads import QUICK_COST

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "ignored_auth",
    "use_after_free",
]


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/evaluate"])
def test_the_schema_s_examples_work(server, route):
    operation = server.client.get("/openapi.json").json()["paths"][route]["post"]
    example = operation["requestBody"]["content"]["application/json"]["example"]
    assert server.client.post(route, json=example).json()["cost"] == QUICK_COST


@pytest.mark.slow
def test_schemathesis_finds_no_500_and_no_answer_outside_the_schema(start_service, tmp_path):
    service = start_service(api_keys="alice-secret", max_time_limit=2).ready()
    run = subprocess.run(
        [
            *(sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json"),
            f"--header=Authorization: {ALICE['Authorization']}",
            f"--checks={','.join(CHECKS)}",
            "--phases=examples,fuzzing",
            "--max-examples=5",
            "--generation-deterministic",
            "--suppress-health-check=all",
        ],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
