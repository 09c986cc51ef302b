"""A table's rows as orders."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from app.formats.sheets.files.grid import Cell, text_of
from app.formats.sheets.tables.table import Json, Table, by_row
from app.formats.sheets.values.loads import Load, Loads, read_loads
from app.formats.sheets.values.numbers import Numbers, read_quantities
from app.formats.sheets.values.places import Place, Places, read_places
from app.formats.sheets.values.times import read_durations
from app.formats.sheets.values.windows import Windows
from app.formats.sheets.values.words import read_answer, read_name, read_names, read_stop_type
from app.schema.faults import quote
from app.schema.orders import OrderStopType

_MAX_PRIORITY = 100


@dataclass(slots=True)
class Draft:
    """An order, but for what only other rows or the vehicles can settle."""

    index: int
    id: str | None
    stops: dict[OrderStopType, Json]
    load: Load
    keys: Json
    vehicle_indices: list[int] | None = None
    delivery_index: int | None = None  # where that is in a row of its own


@dataclass(slots=True)
class OrderRows:
    drafts: list[Draft] = field(default_factory=list)
    depots: list[Place] = field(default_factory=list)
    places: list[Places] = field(default_factory=list)
    amounts: list[Loads] = field(default_factory=list)


def read_orders(table: Table, windows: Windows) -> OrderRows:
    """A row with no place gives a draft with no stops."""
    found = OrderRows()
    stops = _read_stops(table, "", windows, found)
    pickups = _read_stops(table, "pickup_", windows, found)
    found.amounts = [read_loads(table, key) for key in ("amount", "pickup_amount")]
    rows = zip(
        table.read(table.field("id"), read_name),
        stops,
        pickups,
        _stop_types(table, found.amounts[0]),
        *(loads.rows for loads in found.amounts),
        table.read(table.field("is_depot"), read_answer),
        table.read(table.field("vehicle_indices"), _read_indices),
        _other_keys(table),
        strict=True,
    )
    for index, row in enumerate(rows):
        name, stop, pickup, kind, load, collected, is_depot, indices, keys = row
        if is_depot and "location" in stop:
            table.warn(index, table.field("is_depot"), "A depot is no order, so it is left out.")
            found.depots.append(stop["location"])
            continue
        draft = Draft(index, name, {}, load or collected, keys, indices)
        if "location" in pickup:
            draft.stops["pickup"] = pickup
        if "location" in stop:
            draft.stops[kind if kind and not draft.stops else "delivery"] = stop
        if draft.stops and index not in table.faulty:
            _check_stops(table, draft, {"pickup_": pickup, "": stop}, collected)
        if table.layout.has_signed_amounts:
            draft.load = {dimension: abs(size) for dimension, size in load.items()}
        found.drafts.append(draft)
    return found


def _read_stops(table: Table, prefix: str, windows: Windows, found: OrderRows) -> list[Json]:
    places = read_places(table, prefix)
    found.places.append(places)
    services = read_durations(table, table.field(f"{prefix}service"))
    times = windows.read(prefix, services if table.layout.closes_after_service else ())
    return by_row({"location": places.rows, "time_windows": times, "service": services})


def _stop_types(table: Table, amounts: Loads) -> Iterator[OrderStopType | None]:
    """Of the stop whose headers have no prefix."""
    named = table.read(table.field("type"), read_stop_type)
    flags = table.read(table.field("is_pickup"), read_answer)
    is_signed = table.layout.has_signed_amounts
    for kind, is_pickup, load in zip(named, flags, amounts.rows, strict=True):
        yield "pickup" if is_pickup or (is_signed and sum(load.values()) > 0) else kind


def _check_stops(table: Table, draft: Draft, stops: dict[str, Json], collected: Load) -> None:
    for prefix, stop in stops.items():
        if "time_windows" in stop and "location" not in stop:
            ends = (table.field(prefix + key) for key in ("from", "to", "windows"))
            kind = "pickup" if prefix else "delivery"
            cause = f"The row has a time for its {kind}, and no place for it."
            table.fault(draft.index, next(filter(None, ends), None), cause)
    if collected and ("pickup" not in draft.stops or collected != draft.load):
        table.fault(
            draft.index,
            table.field("pickup_amount"),
            "An order has one amount, and this one needs a pickup. To deliver one load and "
            "collect another, give each a row.",
        )


def _other_keys(table: Table) -> list[Json]:
    priority = table.field("priority")
    numbers = Numbers(table, priority)
    skills: list[list[str]] = [[] for _ in table.numbers]
    for column in table.all_of("skills"):
        for index, names in enumerate(table.read(column, read_names)):
            skills[index] += names or ()
            if names and len(names) > 1 and table.layout.needs_any_skill:
                table.warn(index, column, "A vehicle must have all of these, not only one.")
    return by_row(
        {
            "skills": skills,
            "priority": table.read(priority, lambda cell: _read_priority(cell, numbers)),
            "penalty": read_quantities(table, "penalty"),
            "vehicle": table.read(table.field("vehicle"), read_name),
            "meta": table.meta(),
        }
    )


def _read_priority(cell: Cell, numbers: Numbers) -> float:
    if text_of(cell)[0].isalpha() or (priority := numbers.quantity(cell)) > _MAX_PRIORITY:
        raise ValueError(
            f"Expected 0 to {_MAX_PRIORITY}, not {quote(text_of(cell))}. The highest is the last "
            "to be left out. If the column means something else, map it to `meta`."
        )
    return priority


def _read_indices(cell: Cell) -> list[int]:
    indices = read_names(cell)
    if not all(index.isdecimal() for index in indices):
        raise ValueError(f"Expected whole numbers such as 0,2, not {quote(text_of(cell))}.")
    return sorted(set(map(int, indices)))
