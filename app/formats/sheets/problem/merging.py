"""Rows that share an id: the line items of one order, or the stops of one job."""

import math
from collections import defaultdict
from dataclasses import replace

from app.formats.sheets.problem.orders import Draft
from app.formats.sheets.tables.table import Json, Table
from app.schema.faults import quote
from app.schema.values import composed

_PLACE_KEYS = ("address", "lat", "coordinates", "pickup_address", "pickup_lat")


def merge_rows(table: Table, drafts: list[Draft]) -> tuple[list[Draft], list[Json]]:
    """The orders, each with an id of its own, and the relations between them."""
    groups: dict[str | int, list[Draft]] = defaultdict(list)
    for draft in drafts:
        groups[draft.index if draft.id is None else composed(draft.id)].append(draft)
    orders, relations = [], []
    for rows in groups.values():
        if table.layout.repeated_ids == "line items":
            rows = _line_items(table, rows)
        for draft in rows:
            if not draft.stops and draft.index not in table.faulty:
                place = next(filter(None, map(table.field, _PLACE_KEYS)), None)
                table.fault(draft.index, place, "The row has no address, and no coordinates.")
            if draft.id is None:
                number = str(table.numbers[draft.index])
                draft.id = f"row {number}" if number in groups else number
        if len(rows) > 1 and all(draft.stops for draft in rows):
            rows = _stops(table, rows)
            if len(rows) > 1:
                ids = [draft.id for draft in rows]
                relations += [{"type": t, "orders": ids} for t in ("same_vehicle", "all_or_none")]
        orders += rows
    return orders, relations


def _line_items(table: Table, rows: list[Draft]) -> list[Draft]:
    first, *others = rows
    if not first.stops and first.index not in table.faulty:
        table.warn(first.index, None, "An order with no shipping address is left out.")
        return []
    for other in others:
        if other.stops and other.stops != first.stops:
            _refuse_repeat(table, other, first)
        for dimension, size in other.load.items():
            first.load[dimension] = first.load.get(dimension, 0) + size
    metas = [draft.keys.get("meta", {}) for draft in rows]
    for header in dict.fromkeys(header for meta in metas[1:] for header in meta):
        texts = [meta[header] for meta in metas if header in meta]
        first.keys.setdefault("meta", {})[header] = "; ".join(
            texts if len(set(texts)) > 1 else texts[:1]
        )
    return [first]


def _stops(table: Table, rows: list[Draft]) -> list[Draft]:
    pickups = [draft for draft in rows if "delivery" not in draft.stops]
    deliveries = [draft for draft in rows if "pickup" not in draft.stops]
    is_job = table.layout.repeated_ids == "stops"
    if len(rows) == 2 and len(pickups) == len(deliveries) == 1:
        if not is_job:
            words = "It has the id of a pickup, so the two are read as one order."
            table.warn(deliveries[0].index, table.field("id"), words)
        return [_pair(table, pickups[0], deliveries[0])]
    if not is_job:
        for other in rows[1:]:
            _refuse_repeat(table, other, rows[0])
        return rows[:1]
    parts = _shares(table, pickups, deliveries) if pickups and deliveries else rows
    return [replace(draft, id=f"{draft.id}#{n}") for n, draft in enumerate(parts, start=1)]


def _pair(table: Table, pickup: Draft, delivery: Draft) -> Draft:
    rules = [{k: v for k, v in draft.keys.items() if k != "meta"} for draft in (pickup, delivery)]
    differs = any(rules[1].get(key, value) != value for key, value in rules[0].items())
    if differs or (pickup.load and delivery.load and pickup.load != delivery.load):
        cause = f"Its amount or rules are not its pickup's, in row {table.numbers[pickup.index]}."
        table.fault(delivery.index, table.field("id"), cause)
    stops = {
        kind: stop | {key: value for key, value in draft.keys.items() if key == "meta"}
        for draft in (pickup, delivery)
        for kind, stop in draft.stops.items()
    }
    indices = pickup.vehicle_indices or delivery.vehicle_indices
    load = pickup.load or delivery.load
    return Draft(pickup.index, pickup.id, stops, load, rules[0] | rules[1], indices, delivery.index)


def _shares(table: Table, pickups: list[Draft], deliveries: list[Draft]) -> list[Draft]:
    """One pickup for several deliveries, or the reverse, as a pair for each of the several."""
    (hub, *extra), spokes = sorted((pickups, deliveries), key=len)
    totals = [sum(sum(draft.load.values()) for draft in side) for side in (pickups, deliveries)]
    if extra or not math.isclose(*totals):
        table.fault(
            hub.index,
            table.field("id"),
            "The rows with this id do not say which pickup is for which delivery. "
            "Give each pair an id of its own, and equal amounts.",
        )
        return [hub]
    [(kind, stop)] = hub.stops.items()
    again = {key: value for key, value in stop.items() if key != "service"}  # it is served once
    pairs: list[Draft] = []
    for spoke in spokes:
        share = replace(hub, stops={kind: again if pairs else stop}, load=spoke.load)
        pairs.append(_pair(table, *((share, spoke) if kind == "pickup" else (spoke, share))))
    return pairs


def _refuse_repeat(table: Table, draft: Draft, first: Draft) -> None:
    cause = f"The id {quote(draft.id)} is in row {table.numbers[first.index]} too."
    table.fault(draft.index, table.field("id"), cause)
