"""Puts the tables together as a problem."""

from datetime import date

from app.formats.sheets.exchange import Rows
from app.formats.sheets.headers.keys import is_place
from app.formats.sheets.problem.checking import schema_faults, trace_fault
from app.formats.sheets.problem.day import calendar_keys, choose_day
from app.formats.sheets.problem.merging import merge_rows
from app.formats.sheets.problem.orders import Draft, read_orders
from app.formats.sheets.problem.vehicles import Fleet, read_vehicles
from app.formats.sheets.tables.table import Json, Table
from app.formats.sheets.values.loads import shared_names, written
from app.formats.sheets.values.places import check_strays
from app.formats.sheets.values.windows import TimesSeen, Windows
from app.schema.faults import quote, suggest
from app.schema.limits import Limits, too_many
from app.schema.values import composed

_ROWS_PER_ORDER = 10  # of line items, and of other days


def build_problem(
    orders: Table, vehicles: Table | None, day: date | None, zone: str | None, limits: Limits
) -> tuple[Json, Rows] | None:
    """None if there are faults, which are in the tables' findings."""
    if not _is_readable(orders, limits):
        return None
    findings, seen = orders.findings, TimesSeen()
    windows = Windows(orders, day, seen)
    day = choose_day(orders, windows.dates, day)
    found = read_orders(orders, windows)
    drafts, relations = merge_rows(orders, found.drafts)
    if not 0 < len(drafts) <= limits.max_orders:
        many = too_many("orders", len(drafts), limits.max_orders)
        orders.fault(None, None, many if drafts else "It has no orders.")
    if vehicles is None:
        check_strays(found.places)
        return None
    shifts = Windows(vehicles, day or min(seen.days, default=None), seen)
    fleet = read_vehicles(vehicles, shifts, found.depots, limits.max_vehicles)
    check_strays([*fleet.places, *found.places])
    names = shared_names(found.amounts, fleet.capacities)
    for vehicle, index in zip(fleet.vehicles, fleet.indices, strict=True):
        if capacity := fleet.capacities.rows[index]:
            vehicle["capacity"] = written(capacity, names)
    _bind_to_vehicles(orders, drafts, fleet)
    _check_prices(orders, vehicles, fleet)
    problem: Json = {
        **calendar_keys(day, zone, seen, findings),
        "vehicles": fleet.vehicles,
        "orders": [_order(draft, names) for draft in drafts],
    } | ({"relations": relations} if relations else {})
    for fault in () if findings.faults else schema_faults(problem, limits):
        trace_fault(fault, orders, drafts, vehicles, fleet)
    rows = Rows(
        orders=[orders.numbers[draft.index] for draft in drafts],
        vehicles=[vehicles.numbers[index] for index in fleet.indices],
    )
    return None if findings.faults else (problem, rows)


def _order(draft: Draft, names: dict[str, str]) -> Json:
    order: Json = {"id": draft.id}
    order.update(draft.stops.items())
    if draft.load:
        order["amount"] = written(draft.load, names)
    return order | draft.keys


def _is_readable(orders: Table, limits: Limits) -> bool:
    if not any(is_place(field.key) for field in orders.fields):
        orders.fault(
            None,
            None,
            "No column says where the orders go. The sheet needs a header row with `address`, or "
            "with `lat` and `lon`. If such a column has another header, map it to its key.",
            "map",
        )
    elif len(orders.numbers) > _ROWS_PER_ORDER * limits.max_orders:
        orders.fault(None, None, too_many("orders", len(orders.numbers), limits.max_orders))
    else:
        return True
    return False


def _bind_to_vehicles(table: Table, drafts: list[Draft], fleet: Fleet) -> None:
    """A choice of vehicles becomes a skill that only those have."""
    ids = {composed(vehicle["id"]) for vehicle in fleet.vehicles}
    choices: dict[tuple[int, ...], str] = {}
    for draft in drafts if ids else ():
        if (name := draft.keys.get("vehicle")) and composed(name) not in ids:
            advice = suggest(name, ids) if len(table.findings.faults) < 10 else ""  # it is slow
            table.fault(
                draft.index, table.field("vehicle"), f"No vehicle is {quote(name)}.{advice}"
            )
        if allowed := draft.vehicle_indices:
            if allowed[-1] >= len(ids):
                cause = f"The vehicles count from 0 to {len(ids) - 1}, so none is {allowed[-1]}."
                table.fault(draft.index, table.field("vehicle_indices"), cause)
                continue
            skill = choices.setdefault(
                tuple(allowed), f"vehicles of row {table.numbers[draft.index]}"
            )
            draft.keys["skills"] = [*draft.keys.get("skills", ()), skill]
    for indices, skill in choices.items():
        for vehicle in map(fleet.vehicles.__getitem__, indices):
            vehicle["skills"] = [*vehicle.get("skills", ()), skill]


def _check_prices(orders: Table, vehicles: Table, fleet: Fleet) -> None:
    if not any("costs" in vehicle for vehicle in fleet.vehicles):
        for table, key in ((orders, "penalty"), (vehicles, "fixed_cost")):
            if (field := table.field(key)) and not field.is_empty:
                words = "No vehicle has a cost per hour or km, so it counts as seconds of travel."
                table.warn(None, field, words)
