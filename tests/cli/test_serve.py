import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from app.cli.listening import is_loopback
from benchmarks.servers.service import ROOT, environment


def refusal(*arguments, **settings):
    run = subprocess.run(
        [sys.executable, "-m", "app", *arguments],
        cwd=ROOT,
        env=environment(**settings),
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode != 0
    assert "Traceback" not in run.stderr
    return run.stderr


def test_without_keys_it_does_not_listen_beyond_loopback(tmp_path):
    database_url = f"sqlite:///{tmp_path}/jobs.sqlite"
    assert "TOURWRIGHT_API_KEYS" in refusal("serve", "--host=0.0.0.0", database_url=database_url)


@pytest.mark.parametrize(
    ("address", "expected"),
    [("localhost", True), ("127.0.0.2", True), ("::1", True), ("::", False), ("", False)],
)
def test_what_counts_as_loopback(address, expected):
    assert is_loopback(address) == expected


def test_two_processes_cannot_share_a_sqlite_file(server):
    assert "Another Tourwright process" in refusal("worker", database_url=server.database_url)


def test_a_port_in_use_and_a_misspelt_setting_are_named(server, tmp_path):
    port = urlsplit(server.url).port
    log = refusal("serve", f"--port={port}", database_url=f"sqlite:///{tmp_path}/db", wokers=1)
    assert "address already in use" in log
    assert "TOURWRIGHT_WOKERS is not a setting" in log
