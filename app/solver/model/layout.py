"""Lays a model out as an instance."""

from collections import defaultdict
from collections.abc import Sequence
from math import inf

import numpy as np

from app.solver.jit.arrays import Array, Records
from app.solver.model.fleet import (
    lay_out_periods,
    lay_out_rests,
    lay_out_vehicles,
    link_types,
    with_quickest_times,
)
from app.solver.model.instance import (
    FOREVER,
    NO_ROAD,
    NODE,
    NONE,
    ORDER,
    TERMS,
    WINDOW,
    Instance,
)
from app.solver.model.lines import Lines
from app.solver.model.matrices import has_short_cuts, lines_to_keep, points_of, stack, typical_leg
from app.solver.model.numbering import Numbering, node_of_stop
from app.solver.model.problem import (
    Amount,
    Loading,
    Model,
    ReloadRef,
    StopRef,
    Visit,
    Workload,
)
from app.solver.model.ties import bind_all_or_none, has_no_alternative, link_alternatives, relate

TINY = 12  # stops
CACHED_CELLS = 2**19
LEAST_TO_OVERLOOK_SHORT_CUTS = 100  # stops


def lay_out(model: Model, is_searched: bool = True) -> Instance:
    """No rule applies to it yet: see `rules.registry.build_instance`."""
    model = with_quickest_times(model)
    lines, nowhere = lines_to_keep(model, is_searched), len(model.matrices[0])
    matrices, transposes = (np.zeros((1, 1, 1)), [NONE]) if lines else stack(model.matrices)
    has_gaps = bool(matrices.max() >= NO_ROAD)
    numbering = Numbering(model, nowhere)
    nodes, terms = np.array(numbering.nodes, NODE), np.array(numbering.terms, TERMS)
    orders = np.array(numbering.orders, ORDER)
    eligible = _eligibility(model)
    locked = _lock(model, nodes, orders, eligible)
    link_alternatives(model, orders)
    _mark_optional(model, orders)
    members, memberships = relate(model, nodes, orders)
    vehicles = lay_out_vehicles(model, numbering.starts, transposes)
    link_types(model, eligible, vehicles)

    load_change = _table(numbering.load_changes, model.dimensions, 0.0)
    preloads = [() if order.pickup else order.amount for order in model.orders]
    preload = _table(preloads + [()] * len(model.reloads), model.dimensions, 0.0)
    capacity = _table([vehicle.capacity for vehicle in model.vehicles], model.dimensions, inf)
    most_load = preload.sum(axis=0) + load_change.clip(min=0).sum(axis=0)

    places = nodes["place"][: numbering.stop_count]
    typical_cost = typical_leg(model.matrices, vehicles["cost"], places)
    typical_time = typical_leg(model.matrices, vehicles["time"], places)
    may_be_late = terms["due"] < nodes["closes"]
    balance, rate = model.balance or (NONE, None)
    is_particular = (vehicles["loading"] != Loading.ANY) | ~vehicles["loads_at_start"]
    minds_any_load = balance == Workload.LOAD or vehicles["has_break_loads"].any()
    has_setup = bool(nodes["setup"].any())
    metric = bool(model.metric) and not has_setup
    is_small = numbering.stop_count < LEAST_TO_OVERLOOK_SHORT_CUTS
    legs = np.concatenate([vehicles["time"], vehicles["cost"]])
    nearly_metric = metric or not (
        is_small or has_setup or has_gaps or has_short_cuts(model.matrices, legs, places)
    )
    return Instance(
        nodes=nodes,
        terms=terms,
        windows=np.array(numbering.windows, WINDOW),
        orders=orders,
        vehicles=vehicles,
        periods=lay_out_periods(model.vehicles, vehicles),
        rests=lay_out_rests(model.vehicles, vehicles),
        members=members,
        memberships=memberships,
        locked=locked,
        eligible=eligible,
        matrices=matrices,
        points=points_of(lines),
        diameter=float(lines.diameter if lines else 0),
        preload=preload,
        load_change=load_change,
        capacity=capacity,
        max_load=_table(numbering.max_loads, model.dimensions, inf),
        stop_count=numbering.stop_count,
        first_reload=numbering.first_reload,
        # Unless it is locked, a reload has a stop after it.
        most_visits=numbering.stop_count * (2 if model.reloads else 1) + len(locked),
        nowhere=nowhere,
        type_count=len(np.unique(vehicles["type"])),
        objective=int(model.objective),
        earliest_shift=float(min(vehicle.shift[0] for vehicle in model.vehicles)),
        least_ride_limit=float(nodes["max_ride_time"].min()),
        least_late_rate=float(terms["late_rate"][may_be_late].min(initial=FOREVER)),
        least_late_fee=float(terms["late_fee"][may_be_late].min(initial=FOREVER)),
        margin=float(model.margin),
        balance=int(balance),
        balance_rate=float(NONE if rate is None else rate),
        change_cost=float(model.change_cost),
        typical_cost=typical_cost,
        typical_time=typical_time,
        dearest_step=_dearest_step(vehicles, orders, typical_cost, typical_time),
        typical_workload=_typical_workload(
            balance, model.matrices, vehicles, places, load_change, capacity
        ),
        may_drop=bool(model.may_drop),
        computes_legs=bool(lines),
        rounds_legs=bool(lines and lines.is_rounded),
        metric=metric,
        nearly_metric=nearly_metric,
        timed=False,
        fits_labels=False,
        loaded=bool((most_load > capacity).any() or minds_any_load),
        preloaded=bool(preload.any()),
        has_deadlines=bool((nodes["closes"] < FOREVER).any()),
        has_window_choice=bool((nodes["window_count"] > 1).any()),
        has_penalties=bool(orders["is_optional"].any()),
        has_setup=has_setup,
        has_rides=bool((nodes["max_ride_time"] < FOREVER).any()),
        has_lateness=bool(may_be_late.any()),
        has_soft_times=bool(may_be_late.any() or model.margin > 0),
        has_reloads=bool(model.reloads),
        has_relations=len(members) > 0,
        has_alternatives=not has_no_alternative(orders).all(),
        takes_any_sequence=not (model.reloads or model.relations or is_particular.any() or lines),
        is_tiny=numbering.stop_count <= TINY,
        is_large=matrices.size > CACHED_CELLS,
        has_gaps=has_gaps,
    )


def node_of(instance: Instance, visit: Visit) -> int:
    if isinstance(visit, ReloadRef):
        return instance.first_reload + visit.reload
    return node_of_stop(instance.nodes, instance.orders, visit)


def stops_at(instance: Instance, nodes: Array) -> list[Visit]:
    facts = instance.nodes[nodes][["order", "is_pickup"]].tolist()
    return [
        ReloadRef(node - instance.first_reload)
        if node >= instance.first_reload
        else StopRef(order, "pickup" if is_pickup else "delivery")
        for node, (order, is_pickup) in zip(nodes.tolist(), facts, strict=True)
    ]


def _table(rows: Sequence[Amount], dimensions: int, absent: float) -> Array:
    blank = (absent,) * dimensions
    return np.array([row or blank for row in rows], float).reshape(len(rows), dimensions)


def _eligibility(model: Model) -> Array:
    eligible = np.ones((len(model.orders) + len(model.reloads), len(model.vehicles)), bool)
    alike = defaultdict[frozenset[int], list[int]](list)
    for number, order in enumerate(model.orders):
        if order.vehicles is not None:
            alike[order.vehicles].append(number)
    for vehicles, orders in alike.items():
        row = np.zeros(len(model.vehicles), bool)
        row[list(vehicles)] = True
        eligible[orders] = row
    reloads = eligible[len(model.orders) :]
    reloads[:] = False
    for number, vehicle in enumerate(model.vehicles):
        reloads[list(vehicle.reloads), number] = True
    return eligible


def _lock(model: Model, nodes: Records, orders: Records, eligible: Array) -> Array:
    locked = []
    for index, vehicle in enumerate(model.vehicles):
        for stop in vehicle.locked:
            if isinstance(stop, ReloadRef):
                locked.append(orders["last"][len(model.orders) + stop.reload])
                continue
            node = node_of_stop(nodes, orders, stop)
            locked.append(node)
            nodes["is_locked"][node] = True
            orders["first"][stop.order] = node + 1
            orders["required"][stop.order], orders["locked_to"][stop.order] = True, index
            eligible[stop.order] = np.arange(len(model.vehicles)) == index
    return np.array(locked, np.int32)


def _mark_optional(model: Model, orders: Records) -> None:
    orders["penalty"][orders["required"]] = FOREVER
    is_optional = orders["penalty"] < FOREVER
    orders["must_serve"] = orders["required"] | ~(is_optional | model.may_drop)
    bind_all_or_none(model, orders)
    orders["is_optional"] = is_optional = orders["penalty"] < FOREVER
    orders["priority"][is_optional] = orders["weight"][is_optional] = 0.0


def _dearest_step(vehicles: Records, orders: Records, cost: float, time: float) -> float:
    rates = sum(vehicles[rate] for rate in ("per_travel_time", "per_duration", "per_overtime"))
    penalty = orders["penalty"][orders["is_optional"]].max(initial=0.0)
    return float(
        cost + (vehicles["fixed_cost"] + vehicles["per_stop"] + rates * time).max() + penalty
    )


def _typical_workload(
    balance: int,
    matrices: Sequence[Array | Lines],
    vehicles: Records,
    places: Array,
    load_change: Array,
    capacity: Array,
) -> float:
    if balance == Workload.LOAD:
        shares = (abs(load_change) / capacity.max(axis=0).clip(min=1e-9)).max(axis=1, initial=0.0)
        return float(shares[shares > 0].mean()) if shares.any() else 1.0
    if balance in (NONE, Workload.STOPS):
        return 1.0
    legs = vehicles["distance" if balance == Workload.DISTANCE else "time"]
    return typical_leg(matrices, legs, places)
