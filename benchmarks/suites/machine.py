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
from benchmarks.reporting.tables import NOT_MEASURED

PACKAGES = ["numba", "pyvroom", "pyvrp", "ortools", "commiv"]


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


def _describe() -> Json:
    facts = [processor(), platform.system(), f"Python {platform.python_version()}"]
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            facts.append(f"{package} {version(package)}")
    return {"facts": facts}


def report(results: Results, images: Path) -> dict[str, str]:
    facts = recorded_facts(results)
    return {"machine": f"Measured on {', '.join(facts)}." if facts else NOT_MEASURED}
