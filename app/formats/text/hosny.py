"""Hosny and Mumford's single-vehicle files: the capacity, then `id x y demand early late`."""

from app.formats.text.rows import Json, Row, amount_of_pair

_COLUMNS = "id x y demand early late"


def read_hosny(header: Row, rows: list[Row]) -> Json:
    """After the depot come all pickups, then their deliveries in the same sequence."""
    [capacity] = header.expect("capacity")
    _, x, y, _, opens, _ = rows[0].expect(_COLUMNS)
    count, odd = divmod(len(rows) - 1, 2)
    if odd:
        raise rows[-1].fault(f"{len(rows) - 1} nodes follow the depot, so one has no partner.")
    return {
        # The route is open, so the closing of the depot does not bind it.
        "vehicles": [
            {"id": 1, "start": {"x": x, "y": y}, "capacity": capacity, "shift": [opens, None]}
        ],
        "orders": list(map(_order, rows[1 : 1 + count], rows[1 + count :])),
        "objective": "makespan",
    }


def _order(pickup: Row, delivery: Row) -> Json:
    node, amount = pickup.numbers[0], amount_of_pair(pickup, delivery, _COLUMNS)
    return {"id": node, "amount": amount, "pickup": _stop(pickup), "delivery": _stop(delivery)}


def _stop(row: Row) -> Json:
    node, x, y, _, *window = row.numbers
    return {"location": {"x": x, "y": y}, "time_windows": [window], "meta": {"node": node}}
