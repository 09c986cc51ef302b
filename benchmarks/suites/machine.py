"""What the figures were measured on."""

import platform
import re
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from benchmarks.checker.travel import Json
from benchmarks.harness.runner import usable_cores
from benchmarks.harness.runs import Results, Run
from benchmarks.problems.datasets import Data
from benchmarks.solvers import BASELINE

PACKAGES = ["numba", "pyvroom", "pyvrp", "ortools", "commiv"]
COMMIT = Run("commit", "", dict, 0, BASELINE)  # the key of the row that names the baseline


def runs(data: Data) -> Iterator[Run]:
    yield Run("machine", "", _describe, 0, alone=True)


def processor() -> str:
    name = platform.machine()
    with suppress(OSError, IndexError):
        name = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    return f"{len(usable_cores())} cores of {name}"


def recorded_facts(results: Results) -> list[str]:
    """The processor comes first."""
    return [fact for row in results.of("machine") for fact in row.get("facts", [])]


def recorded_commit(results: Results) -> str | None:
    return next((row["commit"] for row in results.of(COMMIT.suite)), None)


def _describe() -> Json:
    facts = [processor(), platform.system(), f"Python {platform.python_version()}"]
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            facts.append(f"{package} {version(package)}")
    return {"facts": facts}


def report(results: Results, images: Path) -> dict[str, str]:
    facts, commit = recorded_facts(results), recorded_commit(results)
    sentences = [f"Measured on {', '.join(facts)}." if facts else "Not measured."]
    if commit:
        sentences.append(f"The baseline is commit {commit[:7]}.")
    return {"machine": " ".join(sentences)}
