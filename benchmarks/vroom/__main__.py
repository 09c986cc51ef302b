"""Ranks /vroom's answers against VROOM's, at VROOM's own wall time: python -m benchmarks.vroom"""

import argparse
import tempfile
import time
from statistics import fmean
from typing import NamedTuple

from benchmarks.service import Service
from benchmarks.vroom.peer import rank, vroom_solves
from benchmarks.vroom.problems import random_request

LEAST_TIME = 0.1


class Match(NamedTuple):
    seed: int
    ours: tuple[int, int, int]
    theirs: tuple[int, int, int]
    time_ratio: float  # our wall time, HTTP included, over the time allowed


def play(service: Service, seed: int, most_orders: int) -> Match:
    request = random_request(seed, most_orders)
    theirs, seconds = vroom_solves(request)
    allowed = max(seconds, LEAST_TIME)
    began = time.perf_counter()
    ours = service.client.post("/vroom", json=request | {"options": {"l": allowed}})
    taken = time.perf_counter() - began
    return Match(seed, rank(ours.raise_for_status().json()), rank(theirs), taken / allowed)


def report(matches: list[Match]) -> None:
    lost = [match for match in matches if match.ours > match.theirs]
    won = sum(match.ours < match.theirs for match in matches)
    alike = [m for m in matches if m.ours[:2] == m.theirs[:2] and m.theirs[2]]
    print("| Requests | Better | Equal | Worse | No worse | Cost ratio | Time ratio |")
    print("|---|---|---|---|---|---|---|")
    print(
        f"| {len(matches)} | {won} | {len(matches) - won - len(lost)} | {len(lost)} "
        f"| {1 - len(lost) / len(matches):.1%} "
        f"| {fmean(m.ours[2] / m.theirs[2] for m in alike):.4f} "
        f"| {fmean(m.time_ratio for m in matches):.2f} |"
    )
    print("\nThe cost ratio is over the requests in which both serve as much.")
    for match in lost:
        print(
            f"Seed {match.seed}: (-priority, unassigned, cost) {match.ours}, VROOM {match.theirs}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--most-orders", type=int, default=50, help="jobs and shipments")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.requests)
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(database_url=f"sqlite:///{folder}/jobs.sqlite", workers=1) as service,
    ):
        service.ready()
        report([play(service, seed, arguments.most_orders) for seed in seeds])


if __name__ == "__main__":
    main()
