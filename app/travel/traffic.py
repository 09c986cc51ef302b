"""Adds the travel times of each period of traffic to those of any source."""

from dataclasses import replace

import numpy as np

from app.schema.problem import Problem
from app.solver import Legs, filled
from app.travel.matrix import close_roads
from app.travel.tables import Places, Travel, faster


def with_traffic(travel: Travel, problem: Problem, places: Places) -> Travel:
    if not problem.traffic:
        return travel
    matrices, profiles = list(travel.matrices), {}
    for name, profile in travel.profiles.items():
        traffic = {}
        for number, period in problem.traffic_of(name).items():
            if period.durations:
                table = period.durations.between(np.array(places.keys(), dtype=np.intp))
                normal = filled(matrices[profile.time.matrix])
                close_roads(table, np.isinf(table) | np.isinf(normal))
                traffic[number] = Legs(len(matrices))
                matrices.append(table)
            elif period.speed_factor:
                traffic[number] = faster(profile.time, period.speed_factor)
        profiles[name] = replace(profile, traffic=traffic)
    return replace(travel, matrices=matrices, profiles=profiles)
