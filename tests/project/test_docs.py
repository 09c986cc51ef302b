"""The examples in README.md and docs/ work, and their links lead somewhere.

A page's `sh` blocks are one script, and so are its `python` blocks. What cannot run here, such as
`make` or `docker`, is fenced as `console`.
"""

import json
import re
import subprocess
import sys

import pytest

from app.schema.limits import Limits
from app.schema.reading import read_evaluation, read_problem
from benchmarks.servers.service import ROOT, environment
from tests.support import needs

PAGES = [ROOT / "README.md", ROOT / "benchmarks/README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
INTERPRETERS = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def blocks(page, language):
    return [code for kind, code in FENCE.findall(page.read_text("utf-8")) if kind == language]


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def pages_with(*languages):
    return [
        pytest.param(page, language, id=f"{page.name}-{language}")
        for page in PAGES
        for language in languages
        if blocks(page, language)
    ]


@pytest.fixture
def checkout(tmp_path):
    """A place to write in, which has the checkout's examples and what `make run` installs."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name, arguments in [("python", ""), ("tourwright", "-m app")]:
        command = tmp_path / ".venv/bin" / name
        command.write_text(f'#!/bin/sh\nexec "{sys.executable}" {arguments} "$@"\n')
        command.chmod(0o755)
    return tmp_path


@pytest.mark.parametrize(("page", "language"), pages_with(*INTERPRETERS))
def test_the_examples_run(page, language, server, checkout):
    script = "\n".join(blocks(page, language))
    for program in {"curl", "jq"} & set(re.findall(r"\w+", script)):
        needs.program(program)
    script = re.sub(r"(localhost|127\.0\.0\.1):8000", server.url.removeprefix("http://"), script)
    run = subprocess.run(
        [*INTERPRETERS[language], script],
        cwd=checkout,
        env=environment() | {"PYTHONPATH": str(ROOT), "NO_PROXY": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode == 0, run.stderr
    assert '"type":"about:blank"' not in run.stdout, "curl was answered with an error"


@pytest.mark.parametrize(("page", "language"), pages_with("sh", "console"))
def test_commands_need_nothing_from_the_venv_on_the_path(page, language):
    bare = re.compile(r"(?:^|[|(])\s*(?:\$ )?(?:\w+=\S+ )*(tourwright|python|pip|pytest) .*", re.M)
    assert [found[0] for code in blocks(page, language) for found in bare.finditer(code)] == []


@pytest.mark.parametrize(("page", "language"), pages_with("json"))
def test_json_is_json_and_problems_are_valid(page, language):
    for block in blocks(page, language):
        data = json.loads(block)
        if {"vehicles", "orders"} <= set(data):
            read = read_evaluation if "tours" in data else read_problem
            assert len(read(block.encode(), Limits()).orders) == len(data["orders"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], link
