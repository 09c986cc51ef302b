"""A table's rows as vehicles."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.formats.sheets.tables.table import Json, Table, by_row
from app.formats.sheets.values.loads import Loads, read_loads
from app.formats.sheets.values.numbers import read_counts, read_quantities
from app.formats.sheets.values.places import Place, Places, read_places
from app.formats.sheets.values.times import read_durations
from app.formats.sheets.values.windows import Windows
from app.formats.sheets.values.words import read_answer, read_name, read_names, read_profile
from app.schema.faults import quote
from app.schema.limits import too_many
from app.schema.values import composed

_RATES = {
    "cost_per_hour": ("per_duration", "h"),
    "cost_per_travel_hour": ("per_travel_time", "h"),
    "cost_per_km": ("per_distance", "km"),
}


@dataclass(frozen=True, slots=True)
class Fleet:
    vehicles: list[Json]
    """Without their capacities."""
    indices: list[int]
    """Each vehicle's row, which with `count` stands for several."""
    capacities: Loads
    places: list[Places]


def read_vehicles(table: Table, windows: Windows, depots: Sequence[Place], most: int) -> Fleet:
    starts, ends = read_places(table, "start_"), read_places(table, "end_")
    fleet = Fleet([], [], read_loads(table, "capacity"), [starts, ends])
    rows = by_row(
        {
            **_route_ends(table, starts, ends, depots),
            "shift": _shifts(table, windows),
            "skills": table.read(table.field("skills"), read_names),
            "profile": table.read(table.field("profile"), read_profile),
            "max_stops": read_counts(table, "max_stops"),
            "max_duration": read_durations(table, table.field("max_duration")),
            "breaks": _breaks(table, windows),
            "fixed_cost": read_quantities(table, "fixed_cost"),
            "costs": _costs(table),
            "meta": table.meta(),
        }
    )
    counts = [1 if count is None else count for count in read_counts(table, "count")]
    if not 0 < sum(counts) <= most:
        cause = too_many("vehicles", sum(counts), most) if sum(counts) else "It has no vehicles."
        table.fault(None, table.field("count"), cause)
        return fleet
    taken: dict[str, int] = {}
    for index, name in enumerate(table.read(table.field("id"), read_name)):
        name, count = name or str(table.numbers[index]), counts[index]
        for each in [name] if count == 1 else [f"{name}-{n + 1}" for n in range(count)]:
            if (first := taken.setdefault(composed(each), index)) != index:
                cause = f"The id {quote(each)} is in row {table.numbers[first]} too."
                table.fault(index, table.field("id"), cause)
                break
            fleet.vehicles.append({"id": each} | rows[index])
            fleet.indices.append(index)
    return fleet


def _route_ends(
    table: Table, starts: Places, ends: Places, depots: Sequence[Place]
) -> dict[str, Sequence[object]]:
    firsts, lasts = [], []
    answers = table.read(table.field("returns"), read_answer)
    for index, (start, end, returns) in enumerate(
        zip(starts.rows, ends.rows, answers, strict=True)
    ):
        if start is None and len(depots) > 1:
            table.fault(index, starts.field, "It needs a start, as the orders have several depots.")
        elif start is None and not depots and index not in table.faulty:
            table.warn(index, starts.field, "With no start, the tour begins at its first stop.")
        start = start or next(iter(depots), None)
        firsts.append(start)
        lasts.append(
            end or (start if (table.layout.returns if returns is None else returns) else None)
        )
    return {"start": firsts, "end": lasts}


def _shifts(table: Table, windows: Windows) -> Sequence[object]:
    shifts = windows.read("")
    for index, listed in enumerate(shifts):
        if len(listed) > 1:
            cause = "A vehicle has one shift. Give each shift a row."
            table.fault(index, table.field("windows"), cause)
    return [listed[0] if listed else None for listed in shifts]


def _breaks(table: Table, windows: Windows) -> Sequence[object]:
    lengths, times = read_durations(table, table.field("break")), windows.read("break_")
    for index, (length, listed) in enumerate(zip(lengths, times, strict=True)):
        if listed and length is None and index not in table.faulty:
            column = table.field("break") or table.field("break_from")
            table.fault(index, column, "The break has a time, and needs its length as `break`.")
    return [
        [{"duration": length, "time_windows": listed}] if length else None
        for length, listed in zip(lengths, times, strict=True)
    ]


def _costs(table: Table) -> Sequence[object]:
    """If one vehicle has them, all must."""
    costs: list[Json] = [{} for _ in table.numbers]
    for key, (name, unit) in _RATES.items():
        for row, rate in zip(costs, read_quantities(table, key), strict=True):
            if rate is not None:
                row[name] = f"{rate:.15g}/{unit}"
    for index, row in enumerate(costs if any(costs) else ()):
        if not row:
            row["per_duration"] = 0
            table.warn(index, None, "This vehicle has no costs, so it drives for nothing.")
    return costs
