"""VROOM, through pyvroom. It has no makespan objective and no seed."""

import time
from datetime import timedelta
from typing import Any

import vroom

from benchmarks.solvers.peers.whole_numbers import Routes, WholeProblem


def solve(problem: WholeProblem, seconds: float, seed: int) -> Routes:
    """Exploration level 5 splits the time over many searches, which starves each on a large
    problem. So level 1 goes first, and level 5 gets the rest if that is most of the time.
    """
    began = time.perf_counter()
    answers = [_explore(problem, 1, seconds)]
    left = seconds - (time.perf_counter() - began)
    if left > seconds / 2:
        answers.append(_explore(problem, 5, left))
    best = min(answers, key=lambda answer: (len(answer["unassigned"]), answer["summary"]["cost"]))
    return [[step["id"] for step in route["steps"][1:-1]] for route in best["routes"]]


def _explore(problem: WholeProblem, level: int, seconds: float) -> Any:
    def window(node: int) -> Any:
        return vroom.TimeWindow(problem.opens[node], problem.closes[node])

    def task(kind: Any, node: int, **more: Any) -> Any:
        service = problem.service[node]
        return kind(node, node, default_service=service, time_windows=[window(node)], **more)

    model = vroom.Input()
    model.set_durations_matrix("car", problem.times)
    model.set_costs_matrix("car", problem.costs)
    for index in range(problem.vehicles):
        model.add_vehicle(
            vroom.Vehicle(
                index,
                start=0,
                end=0,
                capacity=[problem.capacity],
                time_window=window(0),
                costs=vroom.VehicleCosts(fixed=problem.fixed_cost),
            )
        )
    for pickup, delivery in problem.pairs:
        steps = task(vroom.ShipmentStep, pickup), task(vroom.ShipmentStep, delivery)
        model.add_shipment(*steps, amount=vroom.Amount([problem.demand[pickup]]))
    if not problem.pairs:
        for node in problem.nodes[1:]:
            model.add_job(task(vroom.Job, node, delivery=vroom.Amount([-problem.demand[node]])))

    return model.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds)).to_dict()
