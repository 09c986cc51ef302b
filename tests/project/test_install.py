"""The package, installed outside the checkout."""

import json
import re
import subprocess
import sys
import tomllib
from contextlib import contextmanager

import pytest

from benchmarks.servers.service import ROOT, environment
from tests.support import needs
from tests.support.workloads import ended


def install(source, folder):
    """The installed command, and the variables with which it finds its package."""
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", folder]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
    command = [sys.executable, folder / "bin" / "tourwright"]
    return command, {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}


@contextmanager
def read_only(folder):
    """Root can write all the same, so what was written is looked for too."""
    files = set(folder.rglob("*"))
    subprocess.run(["chmod", "-R", "a-w", folder], check=True)
    try:
        yield
    finally:
        subprocess.run(["chmod", "-R", "u+w", folder], check=True)
    assert set(folder.rglob("*")) == files


@pytest.mark.slow
def test_a_wheel_serves_from_a_read_only_folder(start_service, tmp_path):
    command, variables = install(ROOT, tmp_path / "site")
    with read_only(tmp_path / "site"):
        service = start_service(program=command, variables=variables).ready()
        assert "<title>" in service.client.get("/").text
        example = service.client.get("/page/courier-day.json").json()
        assert ended(service, service.submit(example))["solution"]["feasible"]


@pytest.mark.slow
def test_a_git_url_solves_from_a_read_only_folder(tmp_path):
    needs.git_checkout()
    command, variables = install(f"git+{ROOT.as_uri()}", tmp_path)
    with read_only(tmp_path):
        solution = subprocess.check_output(
            [*command, "solve", "--json", "app/web/examples/courier-day.json"],
            cwd=tmp_path,
            env=environment() | variables,
        )
    assert json.loads(solution)["feasible"]


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    names = {re.match(r"[\w-]+", requirement)[0] for group in groups for requirement in group}
    pins = (ROOT / "constraints.txt").read_text()
    assert names <= set(re.findall(r"^([\w-]+)==", pins, re.MULTILINE)), "run `make pins`"
    assert "://" not in pins
