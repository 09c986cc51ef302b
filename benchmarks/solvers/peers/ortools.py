"""OR-Tools' routing library: cheapest insertion, then guided local search. It has no seed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem

MAKESPAN_WEIGHT = 100  # against travel, which stays in the cost because the search is guided by it


def solve(problem: WholeProblem, seconds: float, seed: int) -> Routes:
    fleet = [problem.fleet[kind] for kind in problem.vehicles]
    manager = pywrapcp.RoutingIndexManager(len(problem.nodes), len(fleet), 0)
    model = pywrapcp.RoutingModel(manager)
    index = manager.NodeToIndex
    # Matrices, not Python callbacks, keep the search inside C++.
    costs = [model.RegisterTransitMatrix(alike.costs.tolist()) for alike in problem.fleet]
    for vehicle, kind in enumerate(problem.vehicles):
        model.SetArcCostEvaluatorOfVehicle(costs[kind], vehicle)
        model.SetFixedCostOfVehicle(problem.fleet[kind].fixed_cost, vehicle)
    if any(problem.demand):
        # Single deliveries count upwards, so that every tour can start empty.
        changes = problem.demand if problem.pairs else [-change for change in problem.demand]
        capacities = [alike.capacity for alike in fleet]
        loads = model.RegisterUnaryTransitVector(changes)
        model.AddDimensionWithVehicleCapacity(loads, 0, capacities, True, "load")

    if problem.is_timed or problem.pairs:
        _add_time_and_pairs(model, index, problem)
    # Stops are optional at a prohibitive price, so that the search can go on from a partial plan.
    price = MAKESPAN_WEIGHT * max(problem.closes) + max(alike.fixed_cost for alike in fleet)
    for node in problem.nodes[1:]:
        model.AddDisjunction([index(node)], price)

    settings = pywrapcp.DefaultRoutingSearchParameters()
    strategies = routing_enums_pb2.FirstSolutionStrategy
    # Parallel insertion builds the better single tour, but takes seconds to place a fleet's orders.
    settings.first_solution_strategy = (
        strategies.PARALLEL_CHEAPEST_INSERTION
        if len(fleet) == 1
        else strategies.LOCAL_CHEAPEST_INSERTION
    )
    settings.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    solution = model.SolveWithParameters(settings)
    if solution is None:
        return []

    routes: Routes = [(kind, []) for kind in problem.vehicles]
    for vehicle, (_, route) in enumerate(routes):
        at = model.Start(vehicle)
        while not model.IsEnd(at := solution.Value(model.NextVar(at))):
            route.append(manager.IndexToNode(at))
    return routes


def _add_time_and_pairs(model: Any, index: Callable[[int], int], problem: WholeProblem) -> None:
    horizon = max(problem.closes)
    transits = problem.times + np.array(problem.service)[:, None]
    model.AddDimension(model.RegisterTransitMatrix(transits.tolist()), horizon, horizon, False, "t")
    clock = model.GetDimensionOrDie("t")
    for node in problem.nodes[1:]:
        clock.CumulVar(index(node)).SetRange(problem.opens[node], problem.closes[node])
    for vehicle in range(len(problem.vehicles)):
        clock.CumulVar(model.Start(vehicle)).SetValue(problem.opens[0])
        clock.CumulVar(model.End(vehicle)).SetMax(problem.closes[0])
        if problem.makespan:
            clock.SetCumulVarSoftUpperBound(model.End(vehicle), 0, MAKESPAN_WEIGHT)

    for pickup, delivery in problem.pairs:
        first, second = index(pickup), index(delivery)
        model.AddPickupAndDelivery(first, second)
        model.solver().Add(model.VehicleVar(first) == model.VehicleVar(second))
        model.solver().Add(clock.CumulVar(first) <= clock.CumulVar(second))
