"""Algorithm 2 of Edelkamp and Gath (2014) as it is listed, misprints mended, and compiled.

It is the yardstick for the speed of Tourwright's rollouts.
"""

import time
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from benchmarks.solvers.peers.whole_numbers import WholeProblem


class Cities(NamedTuple):
    distance: NDArray[np.int64]
    opens: NDArray[np.int64]
    closes: NDArray[np.int64]
    weight: NDArray[np.int64]
    follows: NDArray[np.int64]  # a delivery's pickup; for a pickup, the depot
    capacity: int


def rollouts_per_second(problem: WholeProblem, seconds: float) -> float:
    follows = np.zeros(len(problem.nodes), np.int64)
    for pickup, delivery in problem.pairs:
        follows[delivery] = pickup
    opens, closes, weight = map(np.array, (problem.opens, problem.closes, problem.demand))
    cities = Cities(problem.times, opens, closes, weight, follows, problem.fleet[0].capacity)
    policy = -problem.times / problem.times.mean()
    tour = np.zeros(len(problem.nodes), np.int64)
    rollout(cities, policy, tour)  # compiles it
    count, began = 0, time.perf_counter()
    while (elapsed := time.perf_counter() - began) < seconds:
        rollout(cities, policy, tour)
        count += 1
    return count / elapsed


@njit  # type: ignore[untyped-decorator]
def rollout(cities: Cities, policy: NDArray[np.float64], tour: NDArray[np.int64]) -> int:
    distance, opens, closes, weight, follows, capacity = cities
    size = len(tour)
    visited = np.zeros(size, np.bool_)
    successors, values = np.empty(size, np.int64), np.empty(size)
    visited[0] = True
    city = makespan = load = cost = violations = 0
    for step in range(1, size):
        count = 0
        for i in range(1, size):
            if not visited[i] and visited[follows[i]]:
                successors[count] = i
                count += 1
                arrival = makespan + distance[city, i]
                for j in range(1, size):
                    is_open = not visited[j] and i != j and visited[follows[j]]
                    if is_open and (opens[i] > closes[j] or arrival > closes[j]):
                        count -= 1
                        break
        if count == 0:
            for i in range(1, size):
                if not visited[i] and visited[follows[i]]:
                    successors[count] = i
                    count += 1

        total = 0.0
        for k in range(count):
            total += np.exp(policy[city, successors[k]])
            values[k] = total
        drawn, chosen = np.random.random() * total, 0
        while values[chosen] < drawn:
            chosen += 1

        previous, city = city, successors[chosen]
        tour[step] = city
        visited[city] = True
        cost += distance[previous, city]
        makespan = max(makespan + distance[previous, city], opens[city])
        load += weight[city]
        violations += (load > capacity) + (makespan > closes[city])
    return 10**6 * violations + cost
