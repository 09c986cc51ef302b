"""The limits that are checked on plain data, before any time or memory is spent on models."""

from collections.abc import Iterable
from typing import Any

from app.schema.faults import Findings, Path
from app.schema.limits import MAX_TRAFFIC, Limits, too_many


def check_counts(data: dict[str, Any], limits: Limits) -> Findings:
    for path, limit in (
        (("orders",), limits.max_orders),
        (("vehicles",), limits.max_vehicles),
        (("network", "edges"), limits.max_edges),
    ):
        if (count := len(listed(data, *path))) > limit:
            yield path, f"{count} {path[-1]} are more than the limit, {limit}."
    for key, things, limit in (
        ("relations", "relations", limits.max_relations),
        ("traffic", "periods of traffic", MAX_TRAFFIC),
    ):
        if (count := len(listed(data, key))) > limit:
            yield (key,), too_many(things, count, limit)


def check_totals(data: dict[str, Any], limits: Limits) -> Findings:
    """Of lists that are spread over many objects."""
    vehicles = listed(data, "vehicles")
    orders = [order for order in listed(data, "orders") if isinstance(order, dict)]
    stops = [order.get(kind) for kind in ("pickup", "delivery") for order in orders]
    for key in ("breaks", "reloads"):
        stops += [halt for vehicle in vehicles for halt in listed(vehicle, key)]
    members = sum(map(_members, listed(data, "relations")))
    totals: list[tuple[Path, int, str, int]] = [
        ((), total(stops, "time_windows"), "time windows", limits.max_windows),
        (("vehicles",), total(vehicles, "locked"), "locked stops", limits.max_listed_stops),
        (("relations",), members, "related orders, groups and stops", limits.max_listed_stops),
    ]
    for key in ("initial_tours", "tours"):
        count = len(tours := listed(data, key)) + total(tours, "stops")
        totals.append(((key,), count, "tours and stops", limits.max_listed_stops))
    tours, reports = listed(data, "live", "tours"), listed(data, "live", "reports")
    for key, count, things in (
        ("tours", len(tours) + total(tours, "stops") + total(tours, "aboard"), "tours and stops"),
        ("tours", total(tours, "positions"), "positions"),
        ("reports", len(reports) + total(reports, "done"), "reports and stops"),
    ):
        totals.append((("live", key), count, things, limits.max_listed_stops))
    for path, count, things, limit in totals:
        if count > limit:
            yield path, f"{count} {things} in all are more than the limit, {limit}."


def _members(relation: object) -> int:
    groups = [group for group in listed(relation, "groups") if isinstance(group, list)]
    return sum(len(listed(relation, key)) for key in ("orders", "groups", "stops")) + sum(
        map(len, groups)
    )


def total(owners: Iterable[object], key: str) -> int:
    values = [owner.get(key) for owner in owners if isinstance(owner, dict)]
    return sum([len(value) for value in values if isinstance(value, list)])


def listed(data: object, *keys: str) -> list[Any]:
    """The list under these keys. Whatever else is there is for the schema to refuse."""
    for key in keys:
        data = data.get(key) if isinstance(data, dict) else None
    return data if isinstance(data, list) else []
