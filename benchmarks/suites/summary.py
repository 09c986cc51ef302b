"""What the project aims for, and the verdict of a results file on each aim."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from math import inf
from statistics import fmean

from benchmarks.checker.travel import Json
from benchmarks.harness.runs import OURS, Results, group
from benchmarks.problems.datasets import PRECISION
from benchmarks.reporting.best_peer import cost_ratio, find_duels
from benchmarks.reporting.tables import at_best, duration, mean_gap, percent, table
from benchmarks.suites import proofs, scale
from benchmarks.suites.comparison import COMPARISONS

Rows = list[Json]
Verdict = tuple[str, bool] | None  # the figure and whether it is enough; None if not measured


@dataclass(frozen=True)
class Target:
    claim: str
    suites: str | Sequence[str]
    judge: Callable[[Rows], Verdict]
    limit: float | None = None  # only the runs with this time limit

    def verdict(self, results: Results) -> Verdict:
        suites = [self.suites] if isinstance(self.suites, str) else self.suites
        rows = [row for suite in suites for row in results.of(suite)]
        rows = [row for row in rows if self.limit in (None, row["setting"])]
        if failed := [row for row in _ours(rows) if "error" in row]:
            return f"{len(failed)} of {len(_ours(rows))} runs failed", False
        return self.judge(rows) if _ours(rows) else None


def target_table(results: Results) -> str:
    rows = []
    for target in TARGETS:
        if verdict := target.verdict(results):
            rows.append([target.claim, verdict[0], "yes" if verdict[1] else "**no**"])
        else:
            rows.append([target.claim, "not measured", ""])
    return table(["Target", "Measured", "Met"], rows)


def _ours(rows: Rows) -> Rows:
    return [row for row in rows if row["solver"] == OURS]


def _always_valid(rows: Rows) -> Verdict:
    valid = [row["valid"] for row in _ours(rows)]
    return f"{sum(valid)} of {len(valid)} runs", all(valid)


def _ahead(rows: Rows) -> Verdict:
    duels = find_duels(rows)
    if (ratio := cost_ratio(duels)) is None:
        return None
    return f"cost ratio {ratio:.4f} on {len(duels)} files", ratio < 1


def _best_known(share: float, rows: Rows) -> Verdict:
    reached = [at_best(row) for row in _ours(rows)]
    return f"{sum(reached)} of {len(reached)}", sum(reached) / len(reached) >= share


def _within(most: float, rows: Rows) -> Verdict:
    """Each of the sets on its own."""
    gaps = [mean_gap(part) for part in group(_ours(rows), "suite").values()]
    met = all(gap is not None and gap <= most for gap in gaps)
    return ", ".join(map(percent, gaps)), met


def _proved_soon(rows: Rows) -> Verdict:
    files = [file for file in rows[0]["files"].values() if file["orders"] <= 200]
    proved, wall = sum(file["proved"] for file in files), fmean(file["wall"] for file in files)
    return f"{proved} of {len(files)}, {duration(wall)}", proved == len(files) and wall <= 0.1


def _sooner_than_peers(rows: Rows) -> Verdict:
    """A file that no peer solves counts as solved at the end of the race."""
    ours = _ours(rows)[0]["files"]
    races = group((row for row in rows if row["solver"] != OURS and row["file"] in ours), "file")
    if not races:
        return None
    firsts = [proofs.first_at_optimum(peers) for peers in races.values()]
    theirs = sum(first["wall"] if first else proofs.SECONDS for first in firsts)
    ratio = theirs / sum(ours[file]["wall"] if ours[file]["proved"] else inf for file in races)
    return f"{'' if all(firsts) else 'over '}{ratio:.0f} times on {len(races)} files", ratio >= 50


def _large_proof(rows: Rows) -> Verdict:
    for row in rows:
        if row["file"].startswith("tight-"):
            wall = duration(row["wall"]) if row["proved"] else "not proved"
            met = row["proved"] and row["wall"] <= 2 and row["megabytes"] < 1000
            return f"{wall}, {row['megabytes']} MB", met
    return None


def _largest_fleet(rows: Rows) -> Verdict:
    for row in group(rows, "file").get(scale.LARGEST, []):
        met = (row["first_valid"] or inf) <= 10 and row["megabytes"] < 2000
        return f"{duration(row['first_valid'])}, {row['megabytes']} MB", met
    return None


def _first_valid_plan(rows: Rows) -> Verdict:
    soon = [(row["first_valid"] or inf) <= 1 for row in rows]
    return f"{sum(soon)} of {len(soon)}", all(soon)


def _no_dearer_than_insertion(rows: Rows) -> Verdict:
    good = [row["valid"] and row["cost"] <= row["insertion"] + PRECISION for row in rows]
    return f"{sum(good)} of {len(good)}", all(good)


def _two_threads_are_better(rows: Rows) -> Verdict:
    one, two = (mean_gap(group(rows, "setting").get(count, [])) for count in (1, 2))
    if one is None or two is None:
        return None
    return f"mean gap {percent(two)} against {percent(one)}", two < one


def _nrpa_is_sure(rows: Rows) -> Verdict:
    sure = [len(row["walls"]) >= 9 for row in rows]
    return f"{sum(sure)} of {len(sure)} files", all(sure)


def _rate(faster: str, slower: str, least: float, rows: Rows) -> Verdict:
    """On each of the files."""
    ratios = [row[faster] / row[slower] for row in rows]
    return f"{', '.join(f'{ratio:.3g}' for ratio in ratios)} times", min(ratios) >= least


def _limit_holds(rows: Rows) -> Verdict:
    """A proof rightly ends a search early."""
    held = [
        (max(miss, 0) if row["proved"] else abs(miss)) <= max(0.1, row["setting"] / 10)
        for row in _ours(rows)
        for miss in [row["wall"] - row["setting"]]
    ]
    return f"{sum(held)} of {len(held)} runs", all(held)


def _first_start(rows: Rows) -> Verdict:
    wall, says = rows[0]["wall"], rows[0]["says_compiling"]
    return duration(wall) + ("" if says else ", silently"), says and wall <= 90


def _later_start(rows: Rows) -> Verdict:
    return duration(rows[0]["wall"]), rows[0]["wall"] <= 5


def _first_tour(rows: Rows) -> Verdict:
    longest = max(rows[0]["first_tours"].values())
    return f"{duration(longest)} at most", longest <= 0.1


def _solver_memory(rows: Rows) -> Verdict:
    return f"{rows[0]['megabytes']} MB", rows[0]["megabytes"] < 400


_TSPTW = ["tsptw/AFG", "tsptw/GendreauDumasExtended", "tsptw/OhlmannThomas"]
_TSPTW_MAKESPAN = [f"{suite}/makespan" for suite in _TSPTW]

TARGETS = [
    Target(
        "planted/tight to 200 orders: all proved, in 0.1 s on average", "proofs/http", _proved_soon
    ),
    Target(
        "The same: 50 times sooner than any peer",
        ["proofs/http", "proofs/peers"],
        _sooner_than_peers,
    ),
    Target("planted/tight, 1,000 orders: proved in 2 s, under 1 GB", "scale", _large_proof),
    Target("planted/wide: always valid", "planted/wide", _always_valid),
    Target("planted/wide: ahead of the peers at 2 s", "planted/wide", _ahead),
    Target("RBO00: ahead of the peers at 2 s", "pdtsp/RBO00", _ahead, 2),
    Target("RBO00: mean gap of 1% at 5 s", "pdtsp/RBO00", partial(_within, 1), 5),
    *(
        Target(
            f"{suite.split('/')[1]}: 95% at the best known at 2 s",
            suite,
            partial(_best_known, 0.95),
        )
        for suite in ("pdtsp/Dumitrescu", "tsptw/SolomonPotvinBengio")
    ),
    Target("AFG, Gendreau, Ohlmann: always valid", _TSPTW + _TSPTW_MAKESPAN, _always_valid),
    Target("The same: mean gaps of 0.5% at 3 s, travel time", _TSPTW, partial(_within, 0.5)),
    Target("The same, makespan", _TSPTW_MAKESPAN, partial(_within, 0.5)),
    Target(
        "li-lim/100: 53 of 56 at the best known at 5 s", "li-lim/100", partial(_best_known, 53 / 56)
    ),
    Target(
        "li-lim/200, 400, 1000: always valid",
        ["li-lim/200", "li-lim/400", "li-lim/1000"],
        _always_valid,
    ),
    *(
        Target(f"li-lim/{size}: ahead of the peers at {limit} s", f"li-lim/{size}", _ahead, limit)
        for size, limit in ((200, 2), (200, 5), (400, 2), (400, 5), (1000, 30))
    ),
    Target("li-lim/1000: a valid plan in 1 s", "promptness/first", _first_valid_plan),
    Target(f"{scale.LARGEST}: a valid plan in 10 s, under 2 GB", "scale", _largest_fleet),
    Target(
        "One more order in 0.2 s: no dearer than cheapest insertion",
        "replanning",
        _no_dearer_than_insertion,
    ),
    Target(
        "Two threads give better tours than one",
        ["threads/pdtsp/RBO00", "threads/li-lim/400"],
        _two_threads_are_better,
    ),
    Target("NRPA alone: the optimum in 3 s on 9 of 10 seeds", "nrpa/optimum", _nrpa_is_sure),
    Target(
        "Rollouts: 30 times Algorithm 2 as listed",
        "nrpa/rollouts",
        partial(_rate, "one_thread", "literal", 30),
    ),
    Target(
        "Rollouts: two threads give 1.8 times one",
        "nrpa/rollouts",
        partial(_rate, "two_threads", "one_thread", 1.8),
    ),
    Target(
        "`time_limit` holds to 10% or 100 ms",
        ["promptness/limit", *(item.suite for item in COMPARISONS)],
        _limit_holds,
    ),
    Target("A first tour is streamed in 100 ms at 200 orders", "starts/stream", _first_tour),
    Target("A solver process stays under 400 MB at 200 orders", "starts/stream", _solver_memory),
    Target(
        "The first start says that it compiles, and takes 90 s at most",
        "starts/first",
        _first_start,
    ),
    Target("A later start takes 5 s at most", "starts/later", _later_start),
]
