"""The baseline: Tourwright as another commit of this repository has it."""

import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from benchmarks.servers.service import ROOT
from benchmarks.solvers import calls

_FOLDER = "BENCHMARK_BASELINE"  # a variable, so that worker processes inherit it


def find_commit(revision: str) -> str | None:
    command = ["git", "rev-parse", "--verify", "--quiet", "--end-of-options"]
    found = subprocess.run(
        [*command, f"{revision}^{{commit}}"], cwd=ROOT, capture_output=True, text=True
    )
    return found.stdout.strip() or None


@contextmanager
def exported(commit: str) -> Iterator[Path]:
    """Makes this commit the baseline, for this process and those that it starts."""
    with TemporaryDirectory(prefix="tourwright-baseline-") as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        os.environ[_FOLDER] = folder
        try:
            yield Path(folder)
        finally:
            del os.environ[_FOLDER]
            if _process.cache_info().currsize:
                _process().communicate()
                _process.cache_clear()


def call(name: str, *arguments: object) -> Any:
    """A function of `calls`, in the baseline's process. That shares this one's cores."""
    process = _process()
    assert process.stdin and process.stdout
    pickle.dump((name, arguments), process.stdin)
    process.stdin.flush()
    error, answer = pickle.load(process.stdout)
    if error:
        raise RuntimeError(f"the baseline failed: {error}")
    return answer


@cache
def _process() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, calls.__file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # With these, Python finds the baseline's `app`, even from within the checkout.
        env=os.environ | {"PYTHONPATH": os.environ[_FOLDER], "PYTHONSAFEPATH": "1"},
    )
