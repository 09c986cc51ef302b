"""Lays a model's vehicles out as arrays."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from app.solver.jit.arrays import Array, Records
from app.solver.model.instance import FOREVER, NONE, PERIOD, REST, VEHICLE, VEHICLE_NUMBERS
from app.solver.model.lines import Lines, filled
from app.solver.model.problem import Legs, Model, Objective, Period, Vehicle

GUIDE_BESIDE_PRICES, LEAST_GUIDE = 0.1, 0.001  # shares of a real price


def with_quickest_times(model: Model) -> Model:
    """Under traffic a vehicle's `time` becomes a lower bound, and its first period the rest."""
    matrices, least = list(model.matrices), dict[frozenset[Legs], Legs]()
    vehicles = list(model.vehicles)
    for number, vehicle in enumerate(vehicles):
        if not vehicle.traffic:
            continue
        paces = frozenset([vehicle.time, *(period.time for period in vehicle.traffic)])
        scale = vehicle.time.factor  # so that vehicles of several speeds share one matrix
        key = frozenset(Legs(matrix, round(factor / scale, 12)) for matrix, factor in paces)
        if key not in least:
            least[key] = _quickest(key, matrices)
        quickest = Legs(least[key].matrix, least[key].factor * scale)
        traffic = Period(-FOREVER, vehicle.time), *vehicle.traffic
        vehicles[number] = replace(vehicle, time=quickest, traffic=traffic)
    metric = model.metric and len(matrices) == len(model.matrices)
    return replace(model, matrices=matrices, vehicles=vehicles, metric=metric)


def _quickest(paces: frozenset[Legs], matrices: list[Array | Lines]) -> Legs:
    """Adds a matrix, unless all are of one."""
    factors = dict(sorted(paces, reverse=True))  # the least of each matrix
    if len(factors) == 1:
        return Legs(*factors.popitem())
    quickest = np.full((len(matrices[0]),) * 2, np.inf)
    for matrix, factor in factors.items():
        np.minimum(quickest, filled(matrices[matrix]) * factor, out=quickest)
    matrices.append(quickest)
    return Legs(len(matrices) - 1)


def lay_out_vehicles(model: Model, starts: list[int], transposes: list[int]) -> Records:
    fleet, vehicles = model.vehicles, np.zeros(len(model.vehicles), VEHICLE)
    for field in "time", "distance", "cost":
        legs = [getattr(vehicle, field) for vehicle in fleet]
        vehicles[field] = [(factor, matrix, transposes[matrix]) for matrix, factor in legs]
    for field in VEHICLE_NUMBERS:
        numbers = [getattr(vehicle, field) for vehicle in fleet]
        vehicles[field] = [FOREVER if n is None else min(n, FOREVER) for n in numbers]
    for field in "fixed_departure", "loading", "loads_at_start":
        vehicles[field] = [getattr(vehicle, field) for vehicle in fleet]
    for field in "traffic", "rests", "reloads":
        vehicles[f"has_{field}"] = [bool(getattr(vehicle, field)) for vehicle in fleet]
    vehicles["number"] = np.arange(len(fleet))
    vehicles["start"], vehicles["end"] = starts, np.add(starts, 1)
    vehicles["break_count"] = [len(vehicle.breaks) for vehicle in fleet]
    vehicles["has_break_loads"] = [any(b.max_load for b in vehicle.breaks) for vehicle in fleet]
    vehicles["has_odd_breaks"] = [
        any(pause.place is not None for pause in vehicle.breaks) for vehicle in fleet
    ]
    vehicles["has_odd_breaks"] |= vehicles["has_break_loads"] & (
        vehicles["has_rests"] | vehicles["has_reloads"]
    )
    vehicles["locked_count"] = [len(vehicle.locked) for vehicle in fleet]
    vehicles["first_locked"] = vehicles["locked_count"].cumsum() - vehicles["locked_count"]
    _price_legs(model, vehicles)
    return vehicles


def _price_legs(model: Model, vehicles: Records) -> None:
    """Legs that cost nothing are replaced by travel times, on the scale of the other costs."""
    pays = (vehicles["cost"]["factor"] > 0) & (model.objective == Objective.TRAVEL)
    vehicles["pays_for_legs"] = pays
    vehicles["per_duration"] += model.objective == Objective.DURATION
    guides = vehicles["time"].copy()
    if model.objective == Objective.TRAVEL:
        rates = vehicles["per_duration"] + vehicles["per_travel_time"]
        least = LEAST_GUIDE * max(rates.max(), vehicles["cost"]["factor"].max()) or 1.0
        guides["factor"] *= np.maximum(rates * (GUIDE_BESIDE_PRICES if pays.any() else 1.0), least)
    vehicles["cost"][~pays] = guides[~pays]


def lay_out_periods(fleet: Sequence[Vehicle], vehicles: Records) -> Records:
    periods: list[tuple[float, float, tuple[float, int, int]]] = []
    spans: dict[tuple[Period, ...], tuple[int, int]] = {}
    for vehicle, row in zip(fleet, vehicles, strict=True):
        if vehicle.traffic not in spans:
            spans[vehicle.traffic] = len(periods), len(periods) + len(vehicle.traffic)
            periods += [
                (begins, ends, (time.factor, time.matrix, NONE))
                for (begins, time), (ends, _) in pairwise([*vehicle.traffic, (FOREVER, Legs())])
            ]
        row["first_period"], row["periods_end"] = spans[vehicle.traffic]
    return np.array(periods, PERIOD)


def lay_out_rests(fleet: Sequence[Vehicle], vehicles: Records) -> Records:
    """Of a vehicle's rests, the one that takes the largest share of its time comes first."""
    counts = [len(vehicle.rests) for vehicle in fleet]
    vehicles["rests_end"] = np.cumsum(counts)
    vehicles["first_rest"] = vehicles["rests_end"] - counts
    rests = [
        (rest.after, rest.duration, min(rest.used, rest.after), rest.counts_work)
        for vehicle in fleet
        for rest in sorted(vehicle.rests, key=lambda rest: rest.after / rest.duration)
    ]
    return np.array(rests, REST)


def link_types(model: Model, eligible: Array, vehicles: Records) -> None:
    has_orders = {order.previous_vehicle for order in model.orders if model.change_cost}
    types: dict[tuple[Vehicle, bytes, int], list[int]] = {}
    restricted = {row.tobytes(): row for row in eligible[~eligible.all(axis=1)]}
    columns = np.array(list(restricted.values()), bool).reshape(-1, len(vehicles)).T
    for number, vehicle in enumerate(model.vehicles):
        key = vehicle, columns[number].tobytes(), number if number in has_orders else NONE
        types.setdefault(key, []).append(number)
    for alike in types.values():
        vehicles["type"][alike] = alike[0]
        vehicles["previous_of_type"][alike] = NONE, *alike[:-1]
        vehicles["next_of_type"][alike] = *alike[1:], NONE
