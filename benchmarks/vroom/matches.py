"""/vroom's answers against VROOM's, at VROOM's own wall time."""

import json
import time
from collections.abc import Iterable
from statistics import fmean, median
from typing import NamedTuple

from benchmarks.reporting.tables import duration
from benchmarks.servers.service import Service
from benchmarks.solvers.tourwright import serving
from benchmarks.vroom.peer import Rank, rank, vroom_judges, vroom_solves
from benchmarks.vroom.problems import Json, features_of, random_request

LEAST_TIME = 0.1
MOST_ORDERS = 50
SUBSETS = {"overbooked": "Overbooked", "types": "Times by type", "max_load": "`max_load`"}


class Match(NamedTuple):
    seed: int
    request: Json
    ours: Rank | None  # None: an error, or routes in which VROOM finds a violation
    theirs: Rank
    allowed: float
    taken: float  # HTTP included

    @property
    def is_won(self) -> bool:
        return self.ours is not None and self.ours < self.theirs

    @property
    def is_lost(self) -> bool:
        return self.ours is None or self.ours > self.theirs


def play_all(seeds: Iterable[int], most_orders: int = MOST_ORDERS) -> list[Match]:
    with serving() as service:
        return [_play(service, seed, most_orders) for seed in seeds]


def _play(service: Service, seed: int, most_orders: int) -> Match:
    request = random_request(seed, most_orders)
    theirs, seconds = vroom_solves(request)
    allowed = max(seconds, LEAST_TIME)
    body = json.dumps(request | {"options": {"l": allowed}})
    began = time.perf_counter()
    response = service.client.post("/vroom", content=body)
    taken = time.perf_counter() - began
    ours = response.json()
    is_valid = response.is_success and not vroom_judges(request, ours)["summary"]["violations"]
    return Match(seed, request, rank(ours) if is_valid else None, rank(theirs), allowed, taken)


def summary(matches: list[Match]) -> list[list[str]]:
    """A table, with its header first."""
    groups = {"All": matches} | {
        title: [match for match in matches if feature in features_of(match.seed)]
        for feature, title in SUBSETS.items()
    }
    rows = [{"Kind": title} | _figures(group) for title, group in groups.items() if group]
    return [list(rows[0]), *(list(map(str, row.values())) for row in rows)]


def _figures(matches: list[Match]) -> dict[str, object]:
    won, lost = sum(m.is_won for m in matches), sum(m.is_lost for m in matches)
    ratios = [
        m.ours.cost / m.theirs.cost
        for m in matches
        if m.ours and m.ours[:2] == m.theirs[:2] and m.theirs.cost
    ]
    return {
        "Requests": len(matches),
        "Better": won,
        "Equal": len(matches) - won - lost,
        "Worse": lost,
        "No worse": f"{1 - lost / len(matches):.1%}",
        "Cost ratio": f"{fmean(ratios):.4f}" if ratios else "",
        "Longest time allowed": duration(max(m.allowed for m in matches)),
        "Time ratio": f"{median(m.taken / m.allowed for m in matches):.2f}",
    }
