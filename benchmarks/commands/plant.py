"""Writes a planted set of one's own, with the costs that the benchmarks compare against."""

import csv
import json
from itertools import product
from pathlib import Path

from benchmarks.problems.planted import WIDEST_TIGHT, plant
from benchmarks.solvers.tourwright import solve_request

SHAPES = [
    *product((20, 60, 100, 200), (100, 200, 400)),
    (1000, 200),
    *product((50, 100, 200), (600, 2000)),
]


def write_planted_set(folder: Path, seed: int, seconds: float) -> None:
    """Each reference cost is Tourwright's own, from a search of at most `seconds`."""
    folder.mkdir(parents=True)
    with (folder / "best_known.csv").open("w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["name", "objective", "cost", "status"])
        for orders, width in SHAPES:
            name = f"{'tight' if width <= WIDEST_TIGHT else 'wide'}-n{orders}-w{width}"
            request = plant(orders, width, seed=seed)
            (folder / f"{name}.json").write_text(json.dumps(request))
            figures = solve_request(request, time_limit=seconds, seed=0).figures()
            cost = round(figures["cost"], 4) if figures["valid"] else ""
            status = "optimal" if figures["proved"] else "best found"
            table.writerow([name, request["objective"], cost, status])
