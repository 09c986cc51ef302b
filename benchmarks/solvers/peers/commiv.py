"""commiv's ruin and recreate, with its fleet minimisation. Its one matrix is time and cost."""

import commiv

from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem

MAKESPAN_WEIGHT = 10  # of a tour's duration against its travel; offered only for pairs


def solve(problem: WholeProblem, seconds: float, seed: int) -> Routes:
    [alike] = problem.fleet
    shared = {
        "capacity": alike.capacity,
        "ready": problem.opens,
        "due": problem.closes,
        "service": problem.service,
        "seed": seed,
        "wall_ms": max(1, round(1000 * seconds)),
        # A price on a second vehicle finds single tours where `max_vehicles=1` gives up.
        "veh_penalty": alike.fixed_cost or problem.closes[0],
        "fleet_min": True,
    }
    try:
        if problem.pairs:
            pickups, deliveries = zip(*problem.pairs, strict=True)
            demand = [problem.demand[node] for node in pickups]
            shared["time_penalty"] = MAKESPAN_WEIGHT * problem.makespan
            solution = commiv.solve_pdptw(problem.times, pickups, deliveries, demand, **shared)
        else:
            demand = [-change for change in problem.demand]
            solution = commiv.solve_vrptw(problem.times, demand, **shared)
    except commiv.InfeasibleError:
        return []
    return [(0, route) for route in solution.routes]
