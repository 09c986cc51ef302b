"""commiv's ruin and recreate. Its one matrix is time and cost."""

import math
from collections.abc import Callable
from functools import partial
from timeit import timeit
from typing import Any

import commiv

from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem

MAKESPAN_WEIGHT = 10  # of a tour's duration against its travel; offered only for pairs
TRIAL_ITERATIONS_A_SECOND = 1000  # of the limit


def prepare(problem: WholeProblem, seconds: float, seed: int) -> Callable[[], Routes]:
    [alike] = problem.fleet
    shared = {
        "capacity": alike.capacity,
        "ready": problem.opens,
        "due": problem.closes,
        "service": problem.service,
        "seed": seed,
    }
    if problem.pairs:
        pickups, deliveries = zip(*problem.pairs, strict=True)
        demand = [problem.demand[node] for node in pickups]
        shared["time_penalty"] = MAKESPAN_WEIGHT * problem.makespan
        search = partial(commiv.solve_pdptw, problem.times, pickups, deliveries, demand, **shared)
    else:
        demand = [-change for change in problem.demand]
        search = partial(commiv.solve_vrptw, problem.times, demand, **shared)
    if problem.pairs or alike.fixed_cost or len(alike.ids) == 1:
        # A price on a second vehicle finds single tours where `max_vehicles=1` gives up.
        price = alike.fixed_cost or problem.closes[0]
        return partial(
            _routes, search, fleet_min=True, veh_penalty=price, wall_ms=_milliseconds(seconds)
        )
    # Its plain search cools by iterations and not by the clock, so trials find how many will fit.
    trial = math.ceil(TRIAL_ITERATIONS_A_SECOND * seconds)
    set_up, whole = (timeit(partial(_routes, search, iters=n), number=1) for n in (1, trial))
    pace = trial / max(whole - set_up, whole / 10)  # set-up varies
    left = max(seconds - set_up, 0)
    return partial(_routes, search, iters=max(round(pace * left), 1), wall_ms=_milliseconds(left))


def _routes(search: Callable[..., Any], **options: int) -> Routes:
    try:
        return [(0, route) for route in search(**options).routes]
    except commiv.InfeasibleError:
        return []


def _milliseconds(seconds: float) -> int:
    return max(1, round(1000 * seconds))
