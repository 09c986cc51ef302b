"""Has the schema check an imported problem, and traces its faults back to their cells."""

import re

from app.formats.sheets.problem.orders import Draft
from app.formats.sheets.problem.vehicles import Fleet
from app.formats.sheets.tables.table import Json, Table
from app.schema.faults import Fault, InvalidProblem
from app.schema.limits import Limits
from app.schema.problem import Problem
from app.schema.reading import validate

# The keys of the columns that a part of a pointer may have come from
_SOURCES = {
    "location": ("address", "lat"),
    "start": ("start_address", "start_lat"),
    "end": ("end_address", "end_lat"),
    "breaks": ("break_from", "break"),
    "time_windows": ("from", "to", "windows"),
    "shift": ("from", "to", "windows"),
}


def schema_faults(problem: Json, limits: Limits) -> list[Fault]:
    """Checking every order would double the time, so one of each kind is tried first."""
    kinds = {_kind(order): order for order in problem["orders"]}
    sample = problem if "relations" in problem else problem | {"orders": list(kinds.values())}
    return _faults(sample, limits) and _faults(problem, limits)


def _kind(order: Json) -> str:
    """Equal for orders that differ only in what the reading of their cells has checked."""
    stops = [order.get(kind, {}) for kind in ("pickup", "delivery")]
    amount = order.get("amount")
    return repr(
        (
            [(bool(stop), stop.get("time_windows")) for stop in stops],
            list(amount) if isinstance(amount, dict) else bool(amount),
            order.get("skills"),
            order.get("vehicle"),
        )
    )


def _faults(problem: Json, limits: Limits) -> list[Fault]:
    try:
        validate(Problem, problem, limits)
    except InvalidProblem as refusal:
        return refusal.faults
    return []


def trace_fault(
    fault: Fault, orders: Table, drafts: list[Draft], vehicles: Table, fleet: Fleet
) -> None:
    _, sheet, number, *path = [*fault.pointer.split("/"), "", "", ""]
    if sheet not in ("orders", "vehicles") or not number.isdigit():
        orders.findings.fault_of_field(sheet or "orders", fault.detail)
        return
    table, prefix = (orders if sheet == "orders" else vehicles), ""
    index = drafts[int(number)].index if table is orders else fleet.indices[int(number)]
    if table is orders and path[0] in ("pickup", "delivery"):
        kind, *path = path
        prefix = "pickup_" * (kind == "pickup")
        if kind == "delivery":
            index = drafts[int(number)].delivery_index or index
    keys = _SOURCES.get(path[0], (path[0],))
    if keys[0] == "from" and [*filter(None, path)][-1] == "1":
        keys = keys[1:]
    fields = (table.field(start + key) for start in (prefix, "") for key in keys)
    cause = re.sub(r"^(Order|Vehicle) (['\"]).*?\2: ", "", fault.detail)
    table.fault(index, next(filter(None, fields), None), cause)
