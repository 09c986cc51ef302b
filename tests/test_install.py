"""The package, installed outside the checkout."""

import re
import subprocess
import sys
import tomllib

from benchmarks.service import ROOT, Service
from tests import needs
from tests.workloads import ended


def install(source, folder):
    options = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation", "--target", folder]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
    return {path.relative_to(folder) for path in folder.rglob("*")}


def test_a_wheel_does_the_main_job_and_writes_nothing_to_its_folder(tmp_path):
    folder = tmp_path / "site"
    files = install(ROOT, folder)
    command = [sys.executable, folder / "bin" / "tourwright"]
    variables = {"PYTHONPATH": str(folder), "PYTHONDONTWRITEBYTECODE": ""}
    database_url = f"sqlite:///{tmp_path}/jobs.sqlite"
    with Service(program=command, variables=variables, database_url=database_url) as service:
        assert "<title>" in service.ready().client.get("/").text
        example = service.client.get("/page/courier-day.json").json()
        assert ended(service, service.submit(example))["solution"]["feasible"]
    assert {path.relative_to(folder) for path in folder.rglob("*")} == files


def test_a_git_url_installs_the_command_the_page_and_the_examples(tmp_path):
    needs.program("git")
    if not (ROOT / ".git").exists():
        needs.missing("this is no git checkout")
    files = set(map(str, install(f"git+{ROOT.as_uri()}", tmp_path)))
    assert {"bin/tourwright", "app/web/index.html", "app/web/examples/courier-day.json"} <= files


def test_every_dependency_is_pinned():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    names = {re.match(r"[\w-]+", requirement)[0] for group in groups for requirement in group}
    pins = (ROOT / "constraints.txt").read_text()
    assert names <= set(re.findall(r"^([\w-]+)==", pins, re.MULTILINE)), "run `make pins`"
    assert "://" not in pins
