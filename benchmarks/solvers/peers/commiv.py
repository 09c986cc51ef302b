"""commiv's ruin and recreate. Its one matrix is time and cost."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import commiv

from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem

MAKESPAN_WEIGHT = 10  # of a tour's duration against its travel; offered only for pairs
TRIAL_ITERATIONS = 5000


def solve(problem: WholeProblem, seconds: float, seed: int) -> Routes:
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
    try:
        if problem.pairs or alike.fixed_cost or len(alike.ids) == 1:
            # A price on a second vehicle finds single tours where `max_vehicles=1` gives up.
            price = alike.fixed_cost or problem.closes[0]
            solution = search(fleet_min=True, veh_penalty=price, wall_ms=_milliseconds(seconds))
        else:
            solution = _shortest_routes(search, seconds)
    except commiv.InfeasibleError:
        return []
    return [(0, route) for route in solution.routes]


def _shortest_routes(search: Callable[..., Any], seconds: float) -> Any:
    """Here it cools by iterations and not by the clock, so a trial finds how many there will be."""
    began = time.perf_counter()
    search(iters=1)
    set_up = time.perf_counter() - began
    search(iters=TRIAL_ITERATIONS)
    spent = time.perf_counter() - began
    trial = max(spent - 2 * set_up, spent / 10)  # never nothing, though set-up varies
    left = seconds - spent - set_up
    iterations = max(round(TRIAL_ITERATIONS * left / trial), 1)
    return search(iters=iterations, wall_ms=_milliseconds(left))


def _milliseconds(seconds: float) -> int:
    return max(1, round(1000 * seconds))
