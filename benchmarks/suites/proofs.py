"""Tight windows: how soon the service proves the optimum, and how soon any peer reaches it."""

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import Results, Run, group
from benchmarks.problems.datasets import Case, Data
from benchmarks.reporting.tables import NOTHING, at_best, duration, table
from benchmarks.servers.service import Service
from benchmarks.solvers import OURS, VERSIONS
from benchmarks.solvers.peers import PEERS
from benchmarks.solvers.tourwright import JSON_HEADERS, Solved, serving
from benchmarks.suites.entries import peer_attempts

PEER_FILES = 6
SECONDS = 5
REPEATS = 3


def tight_cases(data: Data) -> list[Case]:
    """Those of up to 200 orders."""
    return data.cases("planted/tight-n??-*") + data.cases("planted/tight-n???-*")


def runs(data: Data) -> Iterator[Run]:
    if cases := tight_cases(data) + data.cases("planted/tight-n????-*"):
        for solver in VERSIONS:
            yield Run("proofs/http", "", partial(_over_http, cases, solver), 20, solver, alone=True)
    for case in data.sample(tight_cases(data), PEER_FILES):
        for peer in PEERS:
            yield Run("proofs/peers", case.name, partial(_race, case, peer), 2 * SECONDS, peer)


def _race(case: Case, peer: str) -> Json:
    """Not every peer tells when it found its best plan, so the limit doubles until it suffices."""
    attempt = peer_attempts(case, peer)
    limit = SECONDS / 2**10
    while True:
        figures = attempt(limit) | {"best": case.best}
        if at_best(figures) or max(limit, figures["wall"]) >= SECONDS:
            return figures
        limit *= 2
        while limit < min(figures["wall"], SECONDS):  # it cannot stop that soon
            limit *= 2


def _over_http(cases: list[Case], solver: str) -> Json:
    with serving(solver) as service:
        return {"files": {case.name: _proof(service, case, solver) for case in cases}}


def _proof(service: Service, case: Case, solver: str) -> Json:
    request = case.request() | {"options": {"seed": 1, "time_limit": SECONDS}}
    post = partial(service.client.post, content=json.dumps(request), headers=JSON_HEADERS)
    answers = [post("/v1/solve") for _ in range(REPEATS)]
    wall = median(answer.elapsed.total_seconds() for answer in answers)
    figures = Solved(request, answers[-1].raise_for_status().json(), wall, None, solver).figures()
    proved = figures["proved"] and at_best(figures | {"best": case.best})
    return {"orders": len(request["orders"]), "proved": proved, "wall": wall}


def _first_at_optimum(peers: list[Json]) -> Json | None:
    return min(filter(at_best, peers), key=lambda row: row["wall"], default=None)


def report(results: Results, images: Path) -> dict[str, str]:
    races = group(results.of("proofs/peers"), "file")
    rows = [
        [file, *_race_figures(ours, races[file])]
        for service in group(results.of("proofs/http"), "solver").get(OURS, [])
        for file, ours in service.get("files", {}).items()
        if file in races
    ]
    return {"proofs": table(["File", "Proved in", "First peer at the optimum", "Ratio"], rows)}


def _race_figures(ours: Json, peers: list[Json]) -> list[str]:
    if not ours["proved"]:
        return ["not proved", NOTHING, NOTHING]
    proved = duration(ours["wall"])
    if (first := _first_at_optimum(peers)) is None:
        return [proved, f"none in {SECONDS} s", f"over {SECONDS / ours['wall']:.0f}"]
    peer = f"{PEERS[first['solver']]}, {duration(first['wall'])}"
    return [proved, peer, f"{first['wall'] / ours['wall']:.1f}"]
