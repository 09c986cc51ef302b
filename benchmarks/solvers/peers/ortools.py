"""OR-Tools' routing library: cheapest insertion, then guided local search. It has no seed."""

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem

MAKESPAN_WEIGHT = 100  # against travel, which stays in the cost because the search is guided by it


def solve(problem: WholeProblem, seconds: float, seed: int) -> Routes:
    manager = pywrapcp.RoutingIndexManager(len(problem.nodes), problem.vehicles, 0)
    model = pywrapcp.RoutingModel(manager)
    index = manager.NodeToIndex
    # Matrices, not Python callbacks, keep the search inside C++.
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(problem.costs.tolist()))
    model.SetFixedCostOfAllVehicles(problem.fixed_cost)
    if any(problem.demand):
        model.AddVectorDimension(problem.demand, problem.capacity, bool(problem.pairs), "load")

    horizon = max(problem.closes)
    transits = problem.times + np.array(problem.service)[:, None]
    model.AddDimension(model.RegisterTransitMatrix(transits.tolist()), horizon, horizon, False, "t")
    clock = model.GetDimensionOrDie("t")
    for node in problem.nodes[1:]:
        clock.CumulVar(index(node)).SetRange(problem.opens[node], problem.closes[node])
    for vehicle in range(problem.vehicles):
        clock.CumulVar(model.Start(vehicle)).SetValue(problem.opens[0])
        clock.CumulVar(model.End(vehicle)).SetMax(problem.closes[0])
        if problem.makespan:
            clock.SetCumulVarSoftUpperBound(model.End(vehicle), 0, MAKESPAN_WEIGHT)

    for pickup, delivery in problem.pairs:
        first, second = index(pickup), index(delivery)
        model.AddPickupAndDelivery(first, second)
        model.solver().Add(model.VehicleVar(first) == model.VehicleVar(second))
        model.solver().Add(clock.CumulVar(first) <= clock.CumulVar(second))
    # Stops are optional at a prohibitive price, so that the search can go on from a partial plan.
    for node in problem.nodes[1:]:
        model.AddDisjunction([index(node)], MAKESPAN_WEIGHT * horizon + problem.fixed_cost)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    strategies = routing_enums_pb2.FirstSolutionStrategy
    # Parallel insertion builds the better single tour, but takes seconds to place a fleet's orders.
    settings.first_solution_strategy = (
        strategies.PARALLEL_CHEAPEST_INSERTION
        if problem.vehicles == 1
        else strategies.LOCAL_CHEAPEST_INSERTION
    )
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = model.SolveWithParameters(settings)
    if solution is None:
        return []

    routes: Routes = [[] for _ in range(problem.vehicles)]
    for vehicle, route in enumerate(routes):
        at = model.Start(vehicle)
        while not model.IsEnd(at := solution.Value(model.NextVar(at))):
            route.append(manager.IndexToNode(at))
    return routes
