"""SQLite on a small file system of its own, which really fills up."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from benchmarks.servers.service import eventually
from tests.support import needs
from tests.support.workloads import QUICK, assert_error, cancel, ended

pytestmark = pytest.mark.slow

DISK_MB = 40


@pytest.fixture
def start_on_small_disk(start_service, tmp_path):
    """The disk is mounted for the service alone. We reach it through that process's root."""
    mount = f"mount -t tmpfs -o size={DISK_MB}m disk {tmp_path}"
    apart = [needs.program("unshare"), "--map-root-user", "--mount", "sh", "-c"]
    if subprocess.run([*apart, mount], capture_output=True).returncode:
        needs.missing("this system lets no user mount a tmpfs")

    def start(**settings):
        program = [*apart, f'{mount} && exec "$0" -m app "$@"', sys.executable]
        service = start_service(program=program, **settings).ready()
        disk = Path(f"/proc/{service.process.pid}/root{tmp_path}")
        eventually((disk / "jobs.sqlite.reserve").exists)
        return service, disk

    return start


def weighing(size, mark="x"):
    return QUICK | {"orders": [QUICK["orders"][0] | {"meta": {"note": mark * (size // len(mark))}}]}


def fill_with_jobs(service, size):
    job_ids = []
    while (answer := service.client.post("/v1/jobs", json=weighing(size))).is_success:
        job_ids.append(answer.json()["id"])
        assert len(job_ids) * size < DISK_MB * 2**20
    assert_error(answer, 503, "full")
    return job_ids


def fill_with_a_file(disk):
    with suppress(OSError), (disk / "another program's").open("ab", buffering=0) as file:
        while True:
            file.write(os.urandom(2**16))
    assert shutil.disk_usage(disk).free == 0


def assert_recovers(service):
    eventually(lambda: service.client.get("/readyz").status_code == 200)
    return service.submit(weighing(10**6))


@pytest.mark.parametrize("size", [200_000, 9_000_000])
def test_deleting_jobs_that_filled_the_disk_frees_it(start_on_small_disk, size):
    service, disk = start_on_small_disk(workers=0)
    for _ in range(2):
        job_ids = fill_with_jobs(service, size)
        fill_with_a_file(disk)
        for job_id in job_ids:
            assert service.client.delete(f"/v1/jobs/{job_id}").status_code == 204
        assert (disk / "jobs.sqlite").stat().st_size < 2**20
        service.client.delete(f"/v1/jobs/{assert_recovers(service)}")
        (disk / "another program's").unlink()


def test_a_job_that_is_larger_than_the_reserve_is_erased_without_a_trace(start_on_small_disk):
    service, disk = start_on_small_disk(workers=0)
    large, kept = service.submit(weighing(12_000_000, "private")), service.submit(weighing(10**6))
    fill_with_a_file(disk)
    assert service.client.delete(f"/v1/jobs/{large}").status_code == 204
    assert not any(b"private" in file.read_bytes() for file in disk.glob("jobs.sqlite*"))
    assert service.client.get(f"/v1/jobs/{kept}/problem").json() == weighing(10**6)


def test_the_purge_heals_a_full_disk(start_on_small_disk):
    service, disk = start_on_small_disk(workers=1, retention=5)
    for _ in range(10):
        cancel(service, service.submit(weighing(500_000)))
    fill_with_a_file(disk)
    assert_error(service.client.post("/v1/jobs", json=weighing(10**6)), 503, "full")
    eventually(lambda: not service.client.get("/v1/jobs").json().get("jobs", True))
    assert ended(service, assert_recovers(service))["status"] == "succeeded"
