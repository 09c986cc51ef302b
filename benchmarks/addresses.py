"""Solves one problem of addresses twice, each time in a new process, and counts Nominatim's calls.

`python -m benchmarks.addresses`, after `make nominatim`. The count is from Nominatim's own log.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

from benchmarks.servers.nominatim import serving
from benchmarks.servers.service import ROOT, environment

MONACO = ROOT.parent / "shared/data/roads/monaco.osm.pbf"
STREETS = (
    "Avenue Albert II",
    "Avenue des Papalins",
    "Quai Antoine 1er",
    "Rue du Gabian",
    "Rue Inconnue",  # which is not on the map
)


def problem(orders: int) -> dict[str, Any]:
    numbers = (divmod(order, len(STREETS)) for order in range(orders))
    addresses = (f"{house + 1} {STREETS[street]}, Monaco" for house, street in numbers)
    return {
        "vehicles": [{"id": "van", "start": {"address": "Stade Louis II, Monaco"}}],
        "orders": [{"id": each, "delivery": {"location": {"address": each}}} for each in addresses],
        "options": {"seed": 1, "max_iterations": 10},
    }


def solve(request: dict[str, Any], variables: dict[str, str]) -> tuple[float, Counter[str]]:
    """The command's seconds, and how many orders were found how well."""
    began = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-m", "app", "solve", "-", "--json"],
        input=json.dumps(request).encode(),
        cwd=ROOT,
        env=variables,
    )
    seconds, solution = time.perf_counter() - began, json.loads(printed)
    stops = (stop for tour in solution["tours"] for stop in tour["stops"] if "order" in stop)
    outcomes = Counter(stop["location"]["precision"] for stop in stops)
    return seconds, outcomes + Counter(entry["reason"] for entry in solution["unassigned"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=200)
    parser.add_argument("--rate", type=float, default=20, help="calls a second")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        (log := Path(folder, "log")).open("wb") as stream,
        serving(MONACO, log=stream) as url,
    ):
        database = f"sqlite:///{folder}/jobs.sqlite"
        variables = environment(
            database_url=database, geocoder_url=url, geocoder_rate=arguments.rate
        )
        print("| Run | Calls | Seconds | House | Street | Not found |\n" + "|---" * 6 + "|")
        before = 0
        for run in ("First", "Second"):
            seconds, outcomes = solve(problem(arguments.orders), variables)
            calls = log.read_text().count("GET /search") - before
            before += calls
            counts = (outcomes[key] for key in ("house", "street", "address_not_found"))
            print(f"| {run} | {calls} | {seconds:.1f} | {' | '.join(map(str, counts))} |")


if __name__ == "__main__":
    main()
