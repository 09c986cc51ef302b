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
    kinds = problem.vehicles
    return [
        (kinds[route["vehicle"]], [step["id"] for step in route["steps"][1:-1]])
        for route in best["routes"]
    ]


def _explore(problem: WholeProblem, level: int, seconds: float) -> Any:
    def window(node: int) -> Any:
        ends = (problem.opens[node], problem.closes[node]) if problem.is_timed else ()
        return vroom.TimeWindow(*ends)

    def task(kind: Any, node: int, **more: Any) -> Any:
        service = problem.service[node]
        return kind(node, node, default_service=service, time_windows=[window(node)], **more)

    model = vroom.Input()
    for kind, alike in enumerate(problem.fleet):
        model.set_durations_matrix(f"type{kind}", problem.times)
        model.set_costs_matrix(f"type{kind}", alike.costs)
    for index, kind in enumerate(problem.vehicles):
        alike = problem.fleet[kind]
        model.add_vehicle(
            vroom.Vehicle(
                index,
                start=0,
                end=0,
                profile=f"type{kind}",
                capacity=[alike.capacity],
                time_window=window(0),
                costs=vroom.VehicleCosts(fixed=alike.fixed_cost),
            )
        )
    for pickup, delivery in problem.pairs:
        steps = task(vroom.ShipmentStep, pickup), task(vroom.ShipmentStep, delivery)
        model.add_shipment(*steps, amount=vroom.Amount([problem.demand[pickup]]))
    if not problem.pairs:
        for node in problem.nodes[1:]:
            model.add_job(task(vroom.Job, node, delivery=vroom.Amount([-problem.demand[node]])))

    return model.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds)).to_dict()
