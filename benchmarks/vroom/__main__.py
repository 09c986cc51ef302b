"""Ranks /vroom's answers against VROOM's, at VROOM's own wall time: python -m benchmarks.vroom"""

import argparse
import json
import tempfile
import time
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.reporting.page import PAGE, fill_places
from benchmarks.reporting.tables import duration, table
from benchmarks.servers.service import Service
from benchmarks.vroom.peer import Rank, rank, sequences, vroom_solves
from benchmarks.vroom.problems import Json, random_request

LEAST_TIME = 0.1


class Match(NamedTuple):
    seed: int
    request: Json
    ours: Rank
    theirs: Rank
    allowed: float
    taken: float  # HTTP included


def play(service: Service, seed: int, most_orders: int) -> Match:
    request = random_request(seed, most_orders)
    theirs, seconds = vroom_solves(request)
    allowed = max(seconds, LEAST_TIME)
    body = json.dumps(request | {"options": {"l": allowed}})
    began = time.perf_counter()
    response = service.client.post("/vroom", content=body)
    taken = time.perf_counter() - began
    ours = response.raise_for_status().json()
    # VROOM's rounding makes the cost of a route depend a little on where its breaks are.
    if sequences(ours) == sequences(theirs):
        ours = theirs
    return Match(seed, request, rank(ours), rank(theirs), allowed, taken)


def summary(matches: list[Match]) -> str:
    won = sum(match.ours < match.theirs for match in matches)
    lost = sum(match.ours > match.theirs for match in matches)
    alike = [m for m in matches if m.ours[:2] == m.theirs[:2] and m.theirs.cost]
    figures = {
        "Requests": len(matches),
        "Better": won,
        "Equal": len(matches) - won - lost,
        "Worse": lost,
        "No worse": f"{1 - lost / len(matches):.1%}",
        "Cost ratio": f"{fmean(m.ours.cost / m.theirs.cost for m in alike):.4f}",
        "Longest time allowed": duration(max(m.allowed for m in matches)),
        "Time ratio": f"{median(m.taken / m.allowed for m in matches):.2f}",
    }
    return table(list(figures), [list(figures.values())])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--most-orders", type=int, default=50, help="jobs and shipments")
    parser.add_argument("--losses", type=Path, metavar="FOLDER", help="save the requests we lose")
    parser.add_argument("--publish", action="store_true", help="write the table into the docs")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.requests)
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite", workers=1) as service,
    ):
        service.ready()
        matches = [play(service, seed, arguments.most_orders) for seed in seeds]

    print(summary(matches))
    for match in (match for match in matches if match.ours > match.theirs):
        print(f"Seed {match.seed}: {tuple(match.ours)}, VROOM {tuple(match.theirs)}")
        if arguments.losses:
            arguments.losses.mkdir(parents=True, exist_ok=True)
            (arguments.losses / f"{match.seed}.json").write_text(json.dumps(match.request))
    if arguments.publish:
        fill_places(PAGE, {"vroom": summary(matches)})


if __name__ == "__main__":
    main()
